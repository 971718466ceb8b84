-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id, (select count(*) from events where user_id = u.id) from users u
-- after --
select id, count(user_id) from users left join events on user_id = id group by id
