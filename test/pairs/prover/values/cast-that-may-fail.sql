-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select name::int from users where age = 1
-- after --
select name::int from users where 1 = age
