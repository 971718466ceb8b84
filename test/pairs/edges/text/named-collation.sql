-- about: A named collation sorts in its own way.
-- verdict: refuted
-- schema --
create table ports (id int primary key, code char(4) not null, name text not null);
-- before --
select id from ports order by name, id
-- after --
select id from ports order by name collate "und-x-icu", id
