-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id from users order by id limit 30
-- after --
select * from (select id from users order by id limit 30) t order by id
