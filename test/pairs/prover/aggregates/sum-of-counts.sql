-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select count(*) from events
-- after --
select coalesce(sum(n), 0) from (select count(*) n from events group by kind) g
