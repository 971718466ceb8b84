-- bound: 2
-- verdict: unsupported
-- before --
select d + '1'::interval day from t
-- after --
select d + '1'::interval from t
