-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select pay in (select id from teams) from users
-- after --
select exists (select 1 from teams where id = pay) from users
