-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select distinct a.kind from events a join events b on a.amount = b.amount
-- after --
select distinct kind from events where amount is not null
