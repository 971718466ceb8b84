-- about: What the engine accepts is not invalid.
-- dialect: sqlite
-- reason: the engine accepts this SQL
-- verdict: unsupported
-- schema --
create table t (id integer primary key, name text);
-- before --
select t.id from t natural cross join t as u
-- after --
select id from t
