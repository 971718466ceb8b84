-- about: MySQL 8 rounds a fraction of a second that a column has no room for.
-- dialect: mysql
-- connection: { "server": "mysql8" }
-- verdict: refuted
-- schema --
create table t (id int primary key, at datetime);
-- before --
update t set at = '2020-01-01 10:00:00'
-- after --
update t set at = '2020-01-01 10:00:00.7'
