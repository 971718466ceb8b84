-- verdict: refuted
-- proverAlone: unproved
-- before --
select a.kind from events a join events b on a.amount = b.amount
-- after --
select kind from events where amount is not null
