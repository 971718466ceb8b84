-- about: The difference needs an order that the server may not take.
-- dialect: mysql
-- prove: false
-- verdict: unknown
-- before --
select distinct g from t order by g
-- after --
select * from (select distinct g from t order by g) d
