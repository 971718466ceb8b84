-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select 10 / pay from users where age > 1
-- after --
select 10 / pay from users where 1 < age
