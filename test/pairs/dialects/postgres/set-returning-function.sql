-- bound: 2
-- verdict: unsupported
-- before --
select count(*) from (select pg_ls_dir('.') from t) q
-- after --
select count(*) from t
