-- prove: false
-- verdict: refuted
-- before --
select array_agg(id order by id) from t
-- after --
select array_agg(id) from t
