-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select id from t where a > 0 and sqrt(a) > 2
-- after --
select id from t where a >= 1 and sqrt(a) > 2
