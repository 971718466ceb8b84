-- about: The difference needs an order that the server may not take.
-- dialect: mysql
-- prove: false
-- verdict: unknown
-- before --
select group_concat(distinct g order by g) from t
-- after --
select group_concat(distinct g) from t
