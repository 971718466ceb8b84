-- dialect: mysql
-- bound: 2
-- verdict: unsupported
-- before --
select group_concat(a limit 2) from t
-- after --
select group_concat(a limit 2) from t
