-- dialect: mysql
-- prove: false
-- verdict: checked
-- before --
select id from t where name = 'x'
-- after --
select id from t where name = 'X '
