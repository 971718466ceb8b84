-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.id from users u left join events e on e.user_id = u.id where e.user_id is null
-- after --
select id from users u where not exists (select 1 from events where user_id = u.id)
