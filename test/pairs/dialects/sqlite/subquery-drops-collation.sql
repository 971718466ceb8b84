-- dialect: sqlite
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from v where s = 'a'
-- after --
select id from v where (select s) = 'a'
