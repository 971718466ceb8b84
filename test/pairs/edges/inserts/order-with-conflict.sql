-- about: The order also shows among the rows that meet no conflict.
-- verdict: refuted
-- schema --
create table tags (id serial primary key, name text not null unique);
create table drafts (id int primary key, name text not null unique);
-- before --
insert into tags (name) select name from drafts order by id on conflict do nothing
-- after --
insert into tags (name) select name from drafts order by id desc on conflict do nothing
