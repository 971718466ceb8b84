-- prove: false
-- verdict: checked
-- before --
select id from t where j ->> 'k' = 'v' and a > 1
-- after --
select id from t where a >= 2 and 'v' = j ->> 'k'
