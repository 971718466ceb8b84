-- bound: 2
-- verdict: unsupported
-- before --
select count(distinct nanoid()) <= 1 from t
-- after --
select true
