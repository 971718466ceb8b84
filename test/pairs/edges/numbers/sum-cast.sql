-- about: A sum need not fit the type of its operand.
-- verdict: refuted
-- schema --
create table sales (id int primary key, qty int not null, unit_cents int not null);
-- before --
select sum(unit_cents) from sales
-- after --
select sum(unit_cents)::int from sales
