-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from t where a is not null
-- after --
select id from t where sqrt(a) is not null
