-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select sum(pay + id) from users
-- after --
select sum(pay) + sum(id) from users
