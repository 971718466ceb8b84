-- about: One number makes BETWEEN compare all three as numbers.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- bound: 1
-- verdict: unknown
-- schema --
create table t (id int primary key, a varchar(10) not null, b varchar(10) not null, n int not null, d date not null);
-- before --
select id from t where '10' between n and b
-- after --
select id from t where '10' >= n and '10' <= b
