-- about: Infinite dates cannot be subtracted.
-- result.assumes: ["no date is infinite, or at the end of its range"]
-- verdict: proved
-- before --
select id from t where ends > starts + 30
-- after --
select id from t where ends - starts > 30
