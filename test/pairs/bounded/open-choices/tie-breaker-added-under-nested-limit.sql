-- prove: false
-- verdict: checked
-- before --
select sum(b) from (select b from t order by a limit 2) f
-- after --
select sum(b) from (select b from t order by a, id limit 2) f
