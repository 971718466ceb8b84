-- prove: false
-- verdict: checked
-- before --
select a * b from t
-- after --
select b * a from t
