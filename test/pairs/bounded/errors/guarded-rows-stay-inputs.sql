-- prove: false
-- verdict: refuted
-- before --
select id from t where b <> 0 and a / b > 1
-- after --
select id from t where b = 0 or a / b > 1
