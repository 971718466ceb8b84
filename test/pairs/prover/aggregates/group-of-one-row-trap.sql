-- verdict: refuted
-- proverAlone: unproved
-- before --
select id, sum(pay), count(age) from users group by id
-- after --
select id, pay, 1 from users
