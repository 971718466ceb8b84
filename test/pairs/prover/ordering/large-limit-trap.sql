-- about: They differ only on a table that takes long to build.
-- proverAlone: unproved
-- before --
select id from users order by id limit 1000
-- after --
select id from users order by id limit 1001
