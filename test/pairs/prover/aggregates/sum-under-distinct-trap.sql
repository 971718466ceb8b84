-- verdict: refuted
-- proverAlone: unproved
-- before --
select sum(distinct pay + id) from users
-- after --
select sum(distinct pay) + sum(distinct id) from users
