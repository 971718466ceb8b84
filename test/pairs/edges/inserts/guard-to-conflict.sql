-- about: One new row has no order.
-- verdict: proved
-- schema --
create table tags (id serial primary key, name text not null unique);
create table drafts (id int primary key, name text not null unique);
-- before --
insert into tags (name) select 'a' where not exists (select 1 from tags where name = 'a')
-- after --
insert into tags (name) values ('a') on conflict do nothing
