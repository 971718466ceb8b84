-- prove: false
-- verdict: refuted
-- difference: order
-- before --
select id from t order by a, id
-- after --
select id from t order by a
