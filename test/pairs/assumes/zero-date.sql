-- about: TO_DAYS of a zero date is NULL.
-- dialect: mysql
-- result.assumes: ["no date is zero, or at the end of its range"]
-- verdict: proved
-- schema --
create table t (id int primary key, d date not null);
-- before --
select id from t where to_days(d) < to_days('2024-01-01')
-- after --
select id from t where d < '2024-01-01'
