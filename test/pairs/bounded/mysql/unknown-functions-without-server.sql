-- dialect: mysql
-- prove: false
-- verdict: unknown
-- reason: MySQL server
-- before --
select md5(name) from t
-- after --
select sha1(name) from t
