-- about: Filled with spaces, a text comes after itself with a tab.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- bound: 1
-- verdict: refuted
-- schema --
create table t (id int primary key, a varchar(10) not null, b varchar(10) not null, n int not null, d date not null);
-- before --
select id from t where a < 'a' and a = 'a\t'
-- after --
select id from t where false
