-- verdict: refuted
-- proverAlone: unproved
-- before --
select id, row_number() over (order by pay) from users
-- after --
select id, rank() over (order by pay) from users
