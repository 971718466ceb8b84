-- dialect: mysql
-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select s from v where s = 'a'
-- after --
select s from v where s = 'a '
