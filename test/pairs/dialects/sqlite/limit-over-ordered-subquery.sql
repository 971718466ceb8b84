-- dialect: sqlite
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from (select * from t order by id) q limit 1
-- after --
select id from (select * from t order by id desc) q limit 1
