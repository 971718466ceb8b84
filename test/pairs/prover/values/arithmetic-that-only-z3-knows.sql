-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id * (pay + 1) from users
-- after --
select id * pay + id from users
