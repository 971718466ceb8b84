-- prove: false
-- verdict: refuted
-- before --
select id from t where j ->> 'k' = 'v'
-- after --
select id from t where j ->> 'k' <> 'w'
