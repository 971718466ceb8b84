-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select id from t where round(a::float8, 1) = 1 and b = 1
-- after --
select id from t where b = 1 and round(a::float8, 1) = 1
