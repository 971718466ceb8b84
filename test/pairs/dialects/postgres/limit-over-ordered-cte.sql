-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
with q as (select * from t order by id desc) select id from (select * from q) r limit 1
-- after --
select id from t limit 1
