-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from teams where budget >= 0
-- after --
select id from teams
