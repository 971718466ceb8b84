-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select u.id from users u left join events e on e.user_id = u.id where e.amount > 0
-- after --
select u.id from users u join events e on e.user_id = u.id where e.amount > 0
