-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
delete from events where user_id in (select id from users)
-- after --
delete from events where exists (select 1 from users where id = user_id)
