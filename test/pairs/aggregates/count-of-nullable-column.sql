-- about: COUNT of a column skips its NULLs.
-- verdict: refuted
-- difference: rows
-- result.counterexample.confirmedBy: postgres
-- schema --
create table users (id integer primary key, age integer);
-- before --
select count(*) from users
-- after --
select count(age) from users
