-- dialect: mysql
-- prove: false
-- verdict: refuted
-- result.counterexample.confirmedBy: null
-- result.counterexample.before.rows: [[1]]
-- result.counterexample.after.rows: [[0]]
-- before --
select count(*) from t
-- after --
select count(g) from t
