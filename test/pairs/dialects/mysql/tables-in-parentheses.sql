-- dialect: mysql
-- bound: 2
-- verdict: unsupported
-- before --
select * from (t, u)
-- after --
select * from (t, u)
