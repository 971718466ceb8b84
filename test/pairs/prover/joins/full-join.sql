-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.id, t.id from users u full join teams t on t.code = u.age
-- after --
select u.id, t.id from teams t full join users u on t.code = u.age
