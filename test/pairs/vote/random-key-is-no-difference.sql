-- about: Two runs return different keys.
-- verdict: proved
-- schema --
create table t (id uuid primary key default gen_random_uuid(), a int);
-- before --
insert into t (a) values (1) returning id
-- after --
insert into t (a) select 1 returning id
