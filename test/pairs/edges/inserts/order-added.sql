-- about: An order that `before` leaves open may be fixed.
-- verdict: proved
-- schema --
create table tags (id serial primary key, name text not null unique);
create table drafts (id int primary key, name text not null unique);
-- before --
insert into tags (name) select name from drafts
-- after --
insert into tags (name) select name from drafts order by name
