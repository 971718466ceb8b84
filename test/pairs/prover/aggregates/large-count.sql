-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select kind from events group by kind having count(*) > 1000
-- after --
select kind from events group by kind having count(1) >= 1001
