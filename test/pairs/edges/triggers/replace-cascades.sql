-- about: REPLACE deletes the old row, and with it the rows that refer to it.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table users (id integer primary key, name text not null);
create table posts (id integer primary key, user_id integer not null references users (id) on delete cascade);
-- before --
insert into users values (1, 'a') on conflict (id) do update set name = excluded.name
-- after --
insert or replace into users values (1, 'a')
