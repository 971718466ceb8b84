-- prove: false
-- verdict: refuted
-- before --
select id from t where s like 'a%'
-- after --
select id from t where s ilike 'a%'
