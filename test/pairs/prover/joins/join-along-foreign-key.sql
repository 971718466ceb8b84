-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.name from users u join teams t on t.id = u.team_id
-- after --
select name from users
