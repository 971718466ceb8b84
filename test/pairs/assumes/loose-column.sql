-- about: SQLite stores 9.5 in an integer column.
-- dialect: sqlite
-- result.assumes: ["each column holds only values of its declared type"]
-- verdict: proved
-- schema --
create table t (id integer primary key, a integer not null);
-- before --
select id from t where a > 9
-- after --
select id from t where a >= 10
