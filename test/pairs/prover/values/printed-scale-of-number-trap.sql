-- about: 1.0 and 1.00 are equal and print differently, which the bounded check does not model.
-- proverAlone: unproved
-- before --
select price::text from events where price = cost
-- after --
select cost::text from events where price = cost
