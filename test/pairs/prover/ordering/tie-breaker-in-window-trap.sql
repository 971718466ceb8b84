-- verdict: refuted
-- proverAlone: unproved
-- before --
select id, rank() over (order by pay), row_number() over (order by pay) from users
-- after --
select id, rank() over (order by pay, id), row_number() over (order by pay, id) from users
