-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select age from users except select amount from events
-- after --
select distinct age from users where not exists (select 1 from events where amount is not distinct from age)
