-- verdict: refuted
-- proverAlone: unproved
-- before --
select u.name from users u join users m on m.id = u.mentor_id
-- after --
select name from users
