-- verdict: refuted
-- proverAlone: unproved
-- before --
select distinct code from teams
-- after --
select code from teams
