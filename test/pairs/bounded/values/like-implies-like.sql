-- prove: false
-- verdict: checked
-- before --
select id from t where s like '%ab%' or s like '%b%'
-- after --
select id from t where s like '%b%'
