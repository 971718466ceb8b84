-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id, row_number() over (order by pay) from users
-- after --
select id, row_number() over (order by pay, id) from users
