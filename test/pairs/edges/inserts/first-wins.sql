-- about: The order decides which of two conflicting rows is kept.
-- verdict: refuted
-- schema --
create table readings (id int primary key, sensor int not null, level int not null);
create table latest (sensor int primary key, level int not null);
-- before --
insert into latest select sensor, level from readings order by id desc on conflict do nothing
-- after --
insert into latest select sensor, level from readings order by id asc on conflict do nothing
