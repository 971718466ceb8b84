-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select d + coalesce(s::interval, interval '1 month') from t
-- after --
select d + coalesce(s::interval, interval '30 days') from t
