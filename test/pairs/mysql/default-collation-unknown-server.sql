-- about: Only MariaDB's default collation ignores trailing spaces.
-- dialect: mysql
-- verdict: proved
-- result.assumes.0: "the server is MariaDB"
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select id from t where s in ('a', 'a ')
-- after --
select id from t where s = 'a'
