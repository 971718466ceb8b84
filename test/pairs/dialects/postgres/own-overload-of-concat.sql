-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select concat(s, s) from t
-- after --
select coalesce(s || s, '') from t
