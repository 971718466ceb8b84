-- about: ROW_NUMBER is unsigned in MySQL 8.
-- dialect: mysql
-- connection: { "server": "mysql8" }
-- verdict: refuted
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select a - cast(row_number() over (order by id) as signed) as x from t
-- after --
select a - row_number() over (order by id) as x from t
