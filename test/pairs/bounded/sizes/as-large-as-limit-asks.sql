-- prove: false
-- verdict: refuted
-- result.counterexample.tables.t.length: 51
-- before --
select id from t where a > 5 order by id limit 50
-- after --
select id from t where a > 5 order by id limit 51
