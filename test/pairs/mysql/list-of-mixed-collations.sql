-- about: IN compares its whole list under one collation, which OR does not.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: unsupported
-- reason: different collations
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null, b varchar(9) collate utf8mb4_bin not null, f double(6, 2) not null);
-- before --
select id from t where s in ('a', b)
-- after --
select id from t where s = 'a' or s = b
