-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id from users where pay = 1 or age = 2
-- after --
select id from users where pay = 1 union select id from users where age = 2
