-- verdict: refuted
-- proverAlone: unproved
-- before --
select id, (select count(*) from events where user_id = u.id) from users u
-- after --
select id, count(*) from users left join events on user_id = id group by id
