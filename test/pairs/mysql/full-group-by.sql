-- about: MySQL 8 rejects a column that the groups do not determine.
-- dialect: mysql
-- connection: { "server": "mysql8" }
-- verdict: unsupported
-- reason: ONLY_FULL_GROUP_BY
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select a, min(id) from t group by a
-- after --
select a, id from t group by a
