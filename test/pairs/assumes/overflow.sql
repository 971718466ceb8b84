-- about: Only `after` adds.
-- result.assumes: ["arithmetic does not overflow"]
-- verdict: proved
-- before --
select id from t where a >= b
-- after --
select id from t where a + 1 > b
