-- dialect: mysql
-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.id from users u join events e on e.kind = u.name where u.name = 'a'
-- after --
select u.id from users u join events e on e.kind = 'A' where u.name = 'a'
