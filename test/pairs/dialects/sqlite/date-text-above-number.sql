-- dialect: sqlite
-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select id from t where d >= '2020'
-- after --
select id from t where d is not null
