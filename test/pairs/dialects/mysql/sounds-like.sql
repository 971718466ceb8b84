-- dialect: mysql
-- bound: 2
-- verdict: unsupported
-- before --
select s sounds like 'a' from t
-- after --
select s sounds like 'a' from t
