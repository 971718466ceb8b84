-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select a from t
-- after --
select a::positive from t
