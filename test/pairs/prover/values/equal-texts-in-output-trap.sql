-- dialect: mysql
-- verdict: refuted
-- proverAlone: unproved
-- before --
select name from users where name = 'a'
-- after --
select 'a' from users where name = 'a'
