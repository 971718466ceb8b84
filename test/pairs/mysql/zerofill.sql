-- about: A ZEROFILL column keeps its zeros in text, and a sum does not.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table orders (id int primary key, no int(5) zerofill not null, flags set('a', 'b') not null, code varchar(8) not null);
-- before --
select concat('N', no) from orders
-- after --
select concat('N', no + 0) from orders
