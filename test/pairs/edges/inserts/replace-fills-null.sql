-- about: REPLACE stores a NOT NULL column's default in place of a NULL.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (id integer primary key, v integer not null default 7);
create table s (v integer);
-- before --
insert or replace into t (v) select v from s
-- after --
insert into t (v) select v from s
