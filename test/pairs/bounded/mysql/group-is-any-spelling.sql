-- dialect: mysql
-- prove: false
-- verdict: checked
-- before --
select name from t group by name having count(name) > 1
-- after --
select distinct a.name from t a join t b on a.name = b.name and a.id > b.id
