-- verdict: refuted
-- proverAlone: unproved
-- before --
select sum(distinct n) from (select count(*) n from events group by kind) g
-- after --
select sum(1) from events
