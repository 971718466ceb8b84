-- verdict: refuted
-- proverAlone: unproved
-- before --
select name from users order by id, pay
-- after --
select name from users
