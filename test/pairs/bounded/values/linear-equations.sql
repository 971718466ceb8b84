-- prove: false
-- verdict: refuted
-- before --
select id from t where a * 7 + b = 12345 and a - b = 31
-- after --
select id from t where false
