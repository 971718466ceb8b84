-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select age + 1 from users where age = 4
-- after --
select 5 from users where age = 4
