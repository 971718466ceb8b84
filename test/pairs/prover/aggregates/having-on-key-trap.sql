-- verdict: refuted
-- proverAlone: unproved
-- before --
select kind from events group by kind having max(amount) > 1 and count(*) > 1
-- after --
select kind from events where amount > 1 group by kind having count(*) > 1
