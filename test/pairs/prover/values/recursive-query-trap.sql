-- verdict: refuted
-- proverAlone: unproved
-- before --
with recursive r as (select id from users where id = 1 union select u.id from users u join r on u.mentor_id = r.id) select id from r where id > 1
-- after --
with recursive r as (select id from users where id = 2 union select u.id from users u join r on u.mentor_id = r.id) select id from r where id > 1
