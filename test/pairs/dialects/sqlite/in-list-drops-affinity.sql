-- dialect: sqlite
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from t where '1' = a or '1' = b
-- after --
select id from t where '1' in (a, b)
