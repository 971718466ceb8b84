-- about: VALUES fixes the order of the keys, and a SELECT does not.
-- verdict: refuted
-- schema --
create table t (id serial primary key, v int);
-- before --
insert into t (v) values (1), (2)
-- after --
insert into t (v) select 2 union all select 1
