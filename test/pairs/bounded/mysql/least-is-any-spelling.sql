-- dialect: mysql
-- prove: false
-- verdict: checked
-- before --
select min(name) from t
-- after --
select (select name from t where name is not null order by name, id desc limit 1)
