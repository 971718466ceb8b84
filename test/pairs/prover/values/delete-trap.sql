-- verdict: refuted
-- proverAlone: unproved
-- before --
delete from events where user_id not in (select id from users)
-- after --
delete from events where not exists (select 1 from users where id = user_id)
