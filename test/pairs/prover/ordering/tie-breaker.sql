-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select name from users order by pay limit 3
-- after --
select name from users order by pay, id limit 3
