-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id, row_number() over (order by id) from users
-- after --
select id, rank() over (order by id) from users
