-- dialect: mysql
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select group_concat(a order by id desc) from t
-- after --
select group_concat(a) from (select * from t order by id desc) q
