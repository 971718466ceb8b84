-- about: NaN is greater than every number, and so is its negation.
-- result.assumes: ["no number is NaN or infinite"]
-- verdict: proved
-- before --
select id from t where -x > 2
-- after --
select id from t where x < -2
