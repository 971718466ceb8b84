-- prove: false
-- verdict: checked
-- before --
select id from t order by a
-- after --
select id from t order by a, id desc
