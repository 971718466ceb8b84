-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select name from users where id in (select user_id from events)
-- after --
select name from users join (select distinct user_id from events) e on e.user_id = id
