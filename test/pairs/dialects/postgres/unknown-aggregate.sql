-- bound: 2
-- verdict: unsupported
-- before --
select count(*) from (select st_union(s) from t) q
-- after --
select count(*) from t
