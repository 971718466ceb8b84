-- verdict: refuted
-- proverAlone: unproved
-- before --
select age in (select id from teams) from users
-- after --
select exists (select 1 from teams where id = age) from users
