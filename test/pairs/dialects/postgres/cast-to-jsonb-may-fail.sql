-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from t where s is not null
-- after --
select id from t where s::jsonb is not null
