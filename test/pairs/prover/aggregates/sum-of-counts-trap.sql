-- verdict: refuted
-- proverAlone: unproved
-- before --
select count(*) from events
-- after --
select sum(n) from (select count(*) n from events group by kind) g
