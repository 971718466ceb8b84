-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from users u where (select count(*) from events where user_id = u.id) > 1000
-- after --
select id from users where false
