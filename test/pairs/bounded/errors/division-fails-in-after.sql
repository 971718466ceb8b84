-- prove: false
-- verdict: refuted
-- difference: error
-- result.counterexample.after.error: division by zero
-- before --
select a / nullif(b, 0) from t
-- after --
select a / b from t
