-- about: A plain INSERT follows the conflict clause of the table.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table flags (name text not null unique on conflict replace, state integer not null);
-- before --
insert into flags values ('a', 1)
-- after --
insert into flags values ('a', 1) on conflict do nothing
