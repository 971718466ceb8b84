-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select a.kind from events a, events b where a.amount < b.amount
-- after --
select b.kind from events a, events b where a.amount > b.amount
