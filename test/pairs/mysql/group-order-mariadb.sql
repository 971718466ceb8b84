-- about: GROUP BY sorts in MariaDB.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: proved
-- result.assumes: absent
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select a from t group by a order by a
-- after --
select a from t group by a
