-- verdict: refuted
-- proverAlone: unproved
-- before --
select sum(pay + age) from users
-- after --
select sum(pay) + sum(age) from users
