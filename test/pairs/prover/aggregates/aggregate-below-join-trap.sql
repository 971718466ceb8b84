-- verdict: refuted
-- proverAlone: unproved
-- before --
select u.name, sum(e.amount) from users u join events e on e.user_id = u.age group by u.name
-- after --
select u.name, s from users u join (select user_id, sum(amount) s from events group by user_id) e on e.user_id = u.age
