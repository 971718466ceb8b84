-- about: 1.0 and 1.00 are equal and print differently.
-- proverAlone: unproved
-- verdict: refuted
-- before --
select price::text from events where price = cost
-- after --
select cost::text from events where price = cost
