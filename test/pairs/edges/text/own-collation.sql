-- about: A column's own collation is not the default one.
-- verdict: refuted
-- schema --
create table names (id int primary key, name text collate "und-x-icu" not null);
-- before --
select id from names order by name
-- after --
select id from names order by name collate "default"
