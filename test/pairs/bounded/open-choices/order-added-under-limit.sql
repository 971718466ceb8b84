-- prove: false
-- verdict: checked
-- before --
select id from t limit 2
-- after --
select id from t order by b limit 2
