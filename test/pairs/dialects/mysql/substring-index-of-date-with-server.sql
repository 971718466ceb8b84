-- dialect: mysql
-- needs: mysql
-- bound: 2
-- verdict: refuted
-- before --
select id from t where substring_index(d, '-', 1) = '2020'
-- after --
select id from t where substring_index(d, '-', 1) = '2021'
