-- about: A FLOAT(m, d) is compared to its places with a decimal, and exactly with a double.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table prices (id int primary key, amount float(7,2) not null);
-- before --
select id from prices where amount = 0.1
-- after --
select id from prices where amount = 0.1e0
