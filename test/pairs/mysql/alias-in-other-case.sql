-- about: A server on Linux rejects `after`.
-- dialect: mysql
-- result.assumes: ["the server ignores the case of table names and aliases"]
-- verdict: proved
-- schema --
create table t (id int primary key, a varchar(10) not null, b varchar(10) not null, n int not null, d date not null);
-- before --
select t.id from t
-- after --
select T.id from t
