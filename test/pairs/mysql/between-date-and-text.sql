-- about: One date makes BETWEEN compare all three as dates.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- bound: 1
-- verdict: unknown
-- schema --
create table t (id int primary key, a varchar(10) not null, b varchar(10) not null, n int not null, d date not null);
-- before --
select id from t where a between d and b
-- after --
select id from t where a >= d and a <= b
