-- dialect: mysql
-- prove: false
-- verdict: checked
-- before --
select g, id from t group by g
-- after --
select g, max(id) from t group by g
