-- about: A quotient of a DOUBLE(m, d) shows four more places, unless the divisor is a double.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: refuted
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null, b varchar(9) collate utf8mb4_bin not null, f double(6, 2) not null);
-- before --
select f / 3 as x from t
-- after --
select f / 3e0 as x from t
