-- about: ABS fails where a negation gives a float.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (id integer primary key, a integer not null);
-- before --
select case when a < 0 then -a else a end from t
-- after --
select abs(a) from t
