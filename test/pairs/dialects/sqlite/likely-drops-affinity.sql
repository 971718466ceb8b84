-- dialect: sqlite
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from t where a = '1'
-- after --
select id from t where likely(a) = '1'
