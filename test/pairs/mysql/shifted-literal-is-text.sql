-- about: A date literal plus an interval is text, and compares as text.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: refuted
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null, b varchar(9) collate utf8mb4_bin not null, f double(6, 2) not null);
-- before --
select id from t where a = 1
-- after --
select id from t where a = 1 and '2020-01-01' + interval a day >= '2020-01-02 00:00:00'
