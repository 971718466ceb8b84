-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.name from users u left join teams t on t.code = u.age
-- after --
select name from users
