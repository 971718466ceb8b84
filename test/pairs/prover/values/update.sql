-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
update users set pay = 0 where age > 1
-- after --
update users set pay = case when age > 1 then 0 else pay end
