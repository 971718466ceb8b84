-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
with t as (select id from users limit 1) select a.id, b.id from t a, t b
-- after --
with t as (select id from users limit 1) select id, id from t
