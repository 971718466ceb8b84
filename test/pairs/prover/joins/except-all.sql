-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select age from users except all select amount from events
-- after --
select age from users where true except all select amount + 0 from events
