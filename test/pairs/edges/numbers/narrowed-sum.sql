-- about: A sum of two integers overflows without the cast.
-- verdict: refuted
-- schema --
create table sales (id int primary key, qty int not null, cents int not null, small smallint not null);
-- before --
select qty::bigint + cents from sales
-- after --
select qty + cents from sales
