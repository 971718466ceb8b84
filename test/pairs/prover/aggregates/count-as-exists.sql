-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id from users u where (select count(*) from events where user_id = u.id) > 0
-- after --
select id from users u where exists (select 1 from events where user_id = u.id)
