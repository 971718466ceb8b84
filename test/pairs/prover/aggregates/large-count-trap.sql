-- verdict: refuted
-- proverAlone: unproved
-- before --
select kind from events group by kind having count(*) > 1000
-- after --
select kind from events group by kind having count(*) > 1001
