-- verdict: refuted
-- proverAlone: unproved
-- before --
select u.id from users u left join events e on e.user_id = u.id where e.user_id is null
-- after --
select id from users where id not in (select user_id from events)
