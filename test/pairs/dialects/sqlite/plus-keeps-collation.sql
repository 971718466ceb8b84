-- dialect: sqlite
-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select id from v where +s = 'a'
-- after --
select id from v where s = 'a'
