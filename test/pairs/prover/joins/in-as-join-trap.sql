-- verdict: refuted
-- proverAlone: unproved
-- before --
select name from users where id in (select user_id from events)
-- after --
select name from users join events on user_id = id
