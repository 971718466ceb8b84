-- verdict: refuted
-- proverAlone: unproved
-- before --
select name from users order by pay, id limit 3
-- after --
select name from users order by pay limit 3
