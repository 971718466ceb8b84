-- verdict: refuted
-- proverAlone: unproved
-- before --
select name from users where age = 3
-- after --
select name from users where age = 3 limit 1
