-- verdict: refuted
-- proverAlone: unproved
-- before --
select kind from events where price > 17
-- after --
select kind from events where price >= 18
