-- verdict: refuted
-- proverAlone: unproved
-- before --
select age from users except select amount from events
-- after --
select distinct age from users where not exists (select 1 from events where amount = age)
