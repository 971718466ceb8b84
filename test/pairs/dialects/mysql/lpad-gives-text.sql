-- dialect: mysql
-- bound: 2
-- verdict: unknown
-- reason: only a MySQL server
-- proverAlone: unproved
-- before --
select id from t where lpad(a, 3, '0') = '007'
-- after --
select id from t where lpad(a, 3, '0') = '7'
