-- verdict: refuted
-- proverAlone: unproved
-- before --
select u.name from users u left join teams t on t.budget = u.age
-- after --
select name from users
