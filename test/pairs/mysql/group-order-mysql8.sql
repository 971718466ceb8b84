-- about: GROUP BY does not sort in MySQL 8.
-- dialect: mysql
-- connection: { "server": "mysql8" }
-- verdict: unknown
-- reason: take rows in a certain order
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select a from t group by a order by a
-- after --
select a from t group by a
