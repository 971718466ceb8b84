-- verdict: refuted
-- proverAlone: unproved
-- before --
select u.id, t.id from users u full join teams t on t.code = u.age
-- after --
select u.id, t.id from users u left join teams t on t.code = u.age
