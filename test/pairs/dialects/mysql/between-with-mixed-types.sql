-- dialect: mysql
-- bound: 2
-- verdict: unknown
-- reason: only a MySQL server
-- proverAlone: unproved
-- before --
select id from t where s between 1 and '2'
-- after --
select id from t where s >= 1 and s <= '2'
