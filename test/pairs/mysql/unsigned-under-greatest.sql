-- about: GREATEST comes too late to save a negative unsigned difference.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table stock (id int primary key, qty int unsigned not null, taken int not null);
-- before --
update stock set qty = if(qty > 0, qty - 1, 0)
-- after --
update stock set qty = greatest(qty - 1, 0)
