-- dialect: mysql
-- prove: false
-- verdict: refuted
-- before --
select name from t where name = 'x'
-- after --
select 'x' from t where name = 'x'
