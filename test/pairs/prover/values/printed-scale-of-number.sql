-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select price from events where price = cost
-- after --
select cost from events where price = cost
