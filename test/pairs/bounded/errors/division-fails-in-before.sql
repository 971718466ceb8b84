-- about: The inputs on which before fails are left out.
-- prove: false
-- verdict: checked
-- before --
select id / b from t
-- after --
select case when b = 0 then 0 else id / b end from t
