-- prove: false
-- verdict: refuted
-- before --
select id from t order by a
-- after --
select id from t order by a nulls first
