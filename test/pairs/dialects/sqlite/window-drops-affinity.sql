-- dialect: sqlite
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select max(a) over (partition by id) = 1 from t
-- after --
select first_value(a) over (partition by id) = '1' from t
