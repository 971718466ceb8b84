-- about: Widening adds no error.
-- verdict: proved
-- schema --
create table sales (id int primary key, qty int not null, cents int not null, small smallint not null);
-- before --
select (qty * cents)::bigint from sales
-- after --
select qty::bigint * cents from sales
