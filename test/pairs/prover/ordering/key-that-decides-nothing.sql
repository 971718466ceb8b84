-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select name from users order by id, pay
-- after --
select name from users order by id
