-- bound: 2
-- verdict: unsupported
-- before --
select * from t join u using (id) as j
-- after --
select * from t join u using (id) as j
