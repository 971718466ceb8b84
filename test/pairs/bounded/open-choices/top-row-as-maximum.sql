-- prove: false
-- verdict: checked
-- before --
select b from t order by b desc limit 1
-- after --
select max(b) from t having count(*) > 0
