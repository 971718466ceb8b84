-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from t where a >= 0
-- after --
select id from t where case when a >= 0 then ln(a) is not null end
