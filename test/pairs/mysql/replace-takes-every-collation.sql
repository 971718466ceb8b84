-- about: The collation of REPLACE comes from all its operands.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: refuted
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null, b varchar(9) collate utf8mb4_bin not null, f double(6, 2) not null);
-- before --
select id from t where replace(s, 'x', b) = 'a'
-- after --
select id from t where replace(s, 'x', b) = 'A'
