-- verdict: refuted
-- proverAlone: unproved
-- before --
select case when pay <> 0 then 10 / pay end from users
-- after --
select 10 / pay from users
