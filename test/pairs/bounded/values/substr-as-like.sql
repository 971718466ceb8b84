-- prove: false
-- verdict: checked
-- before --
select id from t where substr(s, 1, 2) = 'ab'
-- after --
select id from t where s like 'ab%'
