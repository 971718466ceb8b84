-- prove: false
-- verdict: checked
-- before --
select id from t order by b
-- after --
select id from t order by -b desc
