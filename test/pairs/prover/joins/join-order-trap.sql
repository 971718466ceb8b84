-- verdict: refuted
-- proverAlone: unproved
-- before --
select u.name, e.kind from users u join events e on e.user_id = u.id
-- after --
select u.name, e.kind from events e left join users u on u.id = e.user_id
