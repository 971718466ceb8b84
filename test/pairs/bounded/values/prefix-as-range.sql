-- about: A pass that needs one collation is not a pass.
-- prove: false
-- verdict: unknown
-- reason: collation
-- before --
select id from t where s like 'Ko%'
-- after --
select id from t where s >= 'Ko' and s < 'Kp'
