-- about: IFNULL makes a double of a FLOAT, which then shows 0.1 as 0.10000000149011612.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: unknown
-- schema --
create table t (id int primary key, f float not null);
-- before --
select f as x from t
-- after --
select ifnull(f, 0) as x from t
