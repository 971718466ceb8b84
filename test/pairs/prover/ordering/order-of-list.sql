-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select array_agg(name order by pay) from users where age > 1
-- after --
select array_agg(name order by pay) from users where age >= 2
