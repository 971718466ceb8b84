-- about: A STRICT table holds nothing for the cast to convert.
-- dialect: sqlite
-- verdict: proved
-- schema --
create table t (id integer primary key, a integer not null) strict;
-- before --
select cast(a as integer) from t
-- after --
select a from t
