-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select a::numeric(4, -1) from t
-- after --
select a::numeric(4) from t
