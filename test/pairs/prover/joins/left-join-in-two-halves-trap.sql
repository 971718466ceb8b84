-- verdict: refuted
-- proverAlone: unproved
-- before --
select u.id, e.kind from users u left join events e on e.user_id = u.id
-- after --
select u.id, e.kind from users u join events e on e.user_id = u.id union all select id, null from users
