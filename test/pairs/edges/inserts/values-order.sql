-- about: The order of VALUES decides which row gets which key.
-- verdict: refuted
-- schema --
create table tags (id serial primary key, name text not null unique);
create table drafts (id int primary key, name text not null unique);
-- before --
insert into tags (name) values ('a'), ('b')
-- after --
insert into tags (name) values ('b'), ('a')
