-- prove: false
-- verdict: refuted
-- before --
select b / 3.0 * 3 from t
-- after --
select b from t
