-- about: Each new row has a key of its own.
-- verdict: refuted
-- schema --
create table teams (id serial primary key, name text not null);
create table rosters (team_id int not null, player text not null);
-- before --
with made as (insert into teams (name) values ('red'), ('blue') returning id, name) insert into rosters select id, 'kim' from made where name = 'red'
-- after --
with made as (insert into teams (name) values ('red'), ('blue') returning id, name) insert into rosters select id, 'kim' from made where name = 'blue'
