-- dialect: mysql
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select upper(binary s) from t
-- after --
select upper(s) from t
