-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select (select name from teams where code = u.age) from users u
-- after --
select t.name from users u left join teams t on t.code = u.age
