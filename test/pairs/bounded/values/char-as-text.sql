-- prove: false
-- verdict: refuted
-- before --
select c from t
-- after --
select c::text from t
