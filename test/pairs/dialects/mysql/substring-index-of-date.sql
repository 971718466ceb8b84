-- dialect: mysql
-- bound: 2
-- verdict: unknown
-- reason: only a MySQL server
-- proverAlone: unproved
-- before --
select id from t where substring_index(d, '-', 1) = '2020'
-- after --
select id from t where substring_index(d, '-', 1) = '2021'
