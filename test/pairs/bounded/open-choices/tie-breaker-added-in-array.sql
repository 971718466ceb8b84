-- prove: false
-- verdict: checked
-- before --
select array_agg(id order by a) from t
-- after --
select array_agg(id order by a, id desc) from t
