-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select id from (select * from t order by a) q
-- after --
select id from t
