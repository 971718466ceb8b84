-- dialect: mysql
-- needs: mysql
-- bound: 2
-- verdict: refuted
-- before --
select id from t where lpad(a, 3, '0') = '007'
-- after --
select id from t where lpad(a, 3, '0') = '7'
