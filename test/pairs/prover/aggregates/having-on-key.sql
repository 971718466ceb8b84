-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select kind, count(*) from events group by kind having kind <> 'a'
-- after --
select kind, count(*) from events where kind <> 'a' group by kind
