-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id from teams where budget >= 0
-- after --
select id from teams where budget is not null
