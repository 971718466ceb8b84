-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from users where name is not null
-- after --
select id from users where name::int is not null
