-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select case when pay <> 0 then 10 / pay end from users
-- after --
select 10 / nullif(pay, 0) from users
