-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select sum(n) from (select distinct kind, count(*) n from events group by kind) g
-- after --
select sum(n) from (select count(*) n from events group by kind) g
