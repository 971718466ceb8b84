-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from users where age > 1 or age <= 1
-- after --
select id from users
