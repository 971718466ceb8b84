-- dialect: mysql
-- prove: false
-- needs: mysql
-- verdict: refuted
-- result.counterexample.confirmedBy: mysql
-- before --
select md5(name) from t
-- after --
select sha1(name) from t
