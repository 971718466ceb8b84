-- prove: false
-- verdict: refuted
-- before --
select id from t where d > now() - interval '7 days'
-- after --
select id from t where d > now() - interval '8 days'
