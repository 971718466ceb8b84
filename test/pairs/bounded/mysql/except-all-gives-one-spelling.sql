-- dialect: mysql
-- verdict: refuted
-- proverAlone: unproved
-- before --
select name from t
-- after --
select name from t except all select name from t where false
