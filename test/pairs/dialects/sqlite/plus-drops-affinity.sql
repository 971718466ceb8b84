-- dialect: sqlite
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from t where d < '2021'
-- after --
select id from t where +d < '2021'
