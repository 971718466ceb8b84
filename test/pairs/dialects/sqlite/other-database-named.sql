-- dialect: sqlite
-- bound: 2
-- verdict: unsupported
-- before --
select id from t
-- after --
select id from other.t
