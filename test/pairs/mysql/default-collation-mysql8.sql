-- about: MySQL 8's default collation is NO PAD.
-- dialect: mysql
-- connection: { "server": "mysql8" }
-- verdict: refuted
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select id from t where s in ('a', 'a ')
-- after --
select id from t where s = 'a'
