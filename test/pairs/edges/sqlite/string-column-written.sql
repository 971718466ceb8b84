-- about: It stores digits as a number.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (id integer primary key, s string, b text not null);
-- before --
update t set s = b returning s
-- after --
update t set s = b returning b as s
