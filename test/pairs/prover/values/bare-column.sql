-- dialect: mysql
-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.name, count(*) from users u join events e on e.user_id = u.id group by u.id
-- after --
select u.name, count(*) from users u join events e on e.user_id = u.id group by u.id, u.name
