-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select to_json(array_agg(q)) from (select a as x from t) q
-- after --
select to_json(array_agg(q)) from (select a as y from t) q
