-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id from (select * from users order by pay limit 2) t where age > 1
-- after --
select id from (select id, age from users order by pay limit 2) t where 1 < age
