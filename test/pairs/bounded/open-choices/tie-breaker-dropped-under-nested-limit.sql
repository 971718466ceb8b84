-- prove: false
-- verdict: refuted
-- before --
select * from (select id from t order by a, id limit 1) f
-- after --
select * from (select id from t order by a limit 1) f
