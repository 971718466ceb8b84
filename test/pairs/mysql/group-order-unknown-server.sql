-- about: A pass that holds only on MariaDB says so.
-- dialect: mysql
-- verdict: proved
-- result.assumes.0: "the server is MariaDB"
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select a from t group by a order by a
-- after --
select a from t group by a
