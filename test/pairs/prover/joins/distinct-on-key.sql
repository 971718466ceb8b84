-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select distinct id, name from users
-- after --
select id, name from users
