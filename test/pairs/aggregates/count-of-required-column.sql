-- verdict: proved
-- schema --
create table users (id integer primary key, age integer not null);
-- before --
select count(*) from users
-- after --
select count(age) from users
