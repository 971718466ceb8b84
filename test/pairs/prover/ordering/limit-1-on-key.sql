-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select name from users where id = 3
-- after --
select name from users where id = 3 limit 1
