-- dialect: mysql
-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select distinct kind from events
-- after --
select kind from events group by kind
