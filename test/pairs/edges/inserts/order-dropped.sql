-- about: The order decides which row gets which key.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table drafts (id integer primary key, title text not null);
create table steps (position integer primary key autoincrement, title text not null);
-- before --
insert into steps (title) select title from drafts order by title
-- after --
insert into steps (title) select title from drafts
