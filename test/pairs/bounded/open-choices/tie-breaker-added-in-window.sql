-- prove: false
-- verdict: checked
-- before --
select id, row_number() over (order by a) from t
-- after --
select id, row_number() over (order by a, id desc) from t
