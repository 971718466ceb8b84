-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id from users order by pay nulls first
-- after --
select id from users order by pay
