-- bound: 2
-- verdict: unsupported
-- before --
select lag(a) ignore nulls over (order by id) from t
-- after --
select lag(a) ignore nulls over (order by id) from t
