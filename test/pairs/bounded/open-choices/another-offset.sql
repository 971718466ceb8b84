-- prove: false
-- verdict: refuted
-- before --
select id from t order by a offset 1
-- after --
select id from t order by a offset 2
