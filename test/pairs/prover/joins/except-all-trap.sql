-- verdict: refuted
-- proverAlone: unproved
-- before --
select age from users except all select amount from events
-- after --
select age from users except select amount from events
