-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id from users where age > 17
-- after --
select id from users where age >= 18
