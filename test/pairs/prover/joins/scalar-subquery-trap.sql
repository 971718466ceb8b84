-- verdict: refuted
-- proverAlone: unproved
-- before --
select t.name from users u left join teams t on t.budget = u.age
-- after --
select (select name from teams where budget = u.age) from users u
