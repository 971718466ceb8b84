-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id, sum(pay), count(age) from users group by id
-- after --
select id, pay, case when age is null then 0 else 1 end from users
