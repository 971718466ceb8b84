-- about: Adding zero is there for the text that an integer column can hold.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (id integer primary key, a integer not null);
-- before --
select a + 0 from t
-- after --
select a from t
