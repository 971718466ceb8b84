-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select count(distinct id) from users
-- after --
select count(*) from users
