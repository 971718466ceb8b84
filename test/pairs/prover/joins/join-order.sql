-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.name, e.kind from users u join events e on e.user_id = u.id
-- after --
select u.name, e.kind from events e, users u where u.id = e.user_id
