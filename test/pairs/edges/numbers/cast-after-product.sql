-- about: A cast of the product comes too late.
-- verdict: refuted
-- schema --
create table sales (id int primary key, qty int not null, cents int not null, small smallint not null);
-- before --
select qty::bigint * cents from sales
-- after --
select (qty * cents)::bigint from sales
