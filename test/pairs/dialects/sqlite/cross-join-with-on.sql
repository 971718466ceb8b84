-- dialect: sqlite
-- bound: 2
-- verdict: unsupported
-- before --
select * from t cross join u on t.id = u.id
-- after --
select * from t cross join u on t.id = u.id
