-- about: Every date is above the number 2020, but a date column can hold a smaller number too.
-- dialect: sqlite
-- bound: 2
-- prove: false
-- verdict: refuted
-- before --
select id from t where d >= '2020'
-- after --
select id from t where d is not null
