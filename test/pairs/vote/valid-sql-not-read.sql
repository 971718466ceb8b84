-- about: What the engine accepts is not invalid.
-- dialect: sqlite
-- reason: the engine accepts this SQL
-- verdict: unsupported
-- schema --
create table t (id integer primary key, name text);
-- before --
select id from t where name = "kim"
-- after --
select id from t
