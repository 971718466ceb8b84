-- about: A column declared `string` has NUMERIC affinity.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (id integer primary key, s string, b text not null);
-- before --
select s from t
-- after --
select s || '' from t
