-- bound: 2
-- verdict: unsupported
-- before --
select count(*) from (select extensions.unnest(array[1, 2]) from t) q
-- after --
select count(*) from t
