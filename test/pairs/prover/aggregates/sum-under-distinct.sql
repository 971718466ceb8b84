-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select sum(distinct pay + id) from users
-- after --
select sum(x) from (select distinct id + pay x from users) t
