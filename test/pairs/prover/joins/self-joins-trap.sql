-- verdict: refuted
-- proverAlone: unproved
-- before --
select a.kind from events a, events b where a.amount < b.amount
-- after --
select b.kind from events a, events b where a.amount < b.amount
