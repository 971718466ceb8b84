create table a (id serial primary key, n int check (n > 0), m int, code text, live boolean not null, twice int generated always as (n * 2) stored);
create unique index on a (code) where live;
create table b (id int primary key, a_id int not null references a);
create table c (id int primary key, b_id int not null references b);
alter table a add check (m > 0) not valid;
