-- verdict: refuted
-- proverAlone: unproved
-- before --
update users set pay = 0 where age > 1
-- after --
update users set pay = case when age <= 1 then pay else 0 end
