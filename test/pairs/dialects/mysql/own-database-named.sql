-- dialect: mysql
-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select s from shop.v
-- after --
select s from v
