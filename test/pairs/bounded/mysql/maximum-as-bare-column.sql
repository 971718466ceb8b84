-- dialect: mysql
-- prove: false
-- verdict: refuted
-- before --
select g, max(id) from t group by g
-- after --
select g, id from t group by g
