-- verdict: refuted
-- proverAlone: unproved
-- before --
select count(distinct pay) from users
-- after --
select count(*) from users
