-- dialect: mysql
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select s from v where s = 'a'
-- after --
select 'a' from v where s = 'a'
