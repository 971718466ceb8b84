-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from (select * from users order by pay limit 2) t where age > 1
-- after --
select id from (select * from users where age > 1 order by pay limit 2) t
