-- about: 1.0 and 1.00 are equal and print differently, which the bounded check assumes away and says so.
-- proverAlone: unproved
-- verdict: checked
-- result.assumes: ["values that are equal, such as 1.0 and 1.00, also print and compute alike"]
-- before --
select price::text from events where price = cost
-- after --
select cost::text from events where price = cost
