-- dialect: sqlite
-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select id from t
-- after --
select id from main.t
