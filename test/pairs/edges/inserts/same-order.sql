-- about: The same rows in the same order get the same keys.
-- verdict: proved
-- schema --
create table tags (id serial primary key, name text not null unique);
create table drafts (id int primary key, name text not null unique);
-- before --
insert into tags (name) select name from drafts where id > 1 order by id
-- after --
insert into tags (name) select name from drafts where id >= 2 order by id
