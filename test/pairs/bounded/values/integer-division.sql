-- prove: false
-- verdict: refuted
-- before --
select b / 2 * 2 from t
-- after --
select b from t
