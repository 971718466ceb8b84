-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select (select id from users where team_id = t.id order by pay limit 1) from teams t
-- after --
select (select id from users where team_id = t.id order by pay, id limit 1) from teams t
