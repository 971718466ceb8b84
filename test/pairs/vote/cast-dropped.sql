-- about: The cast is there for the fraction that an integer column can hold.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (id integer primary key, a integer not null);
-- before --
select cast(a as integer) from t
-- after --
select a from t
