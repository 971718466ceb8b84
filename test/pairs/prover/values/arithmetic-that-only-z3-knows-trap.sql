-- verdict: refuted
-- proverAlone: unproved
-- before --
select id * (pay + 1) from users
-- after --
select id * pay + pay from users
