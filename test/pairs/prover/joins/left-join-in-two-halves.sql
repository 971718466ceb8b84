-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.id, e.kind from users u left join events e on e.user_id = u.id
-- after --
select u.id, e.kind from users u join events e on e.user_id = u.id union all select id, null from users u where not exists (select 1 from events where user_id = u.id)
