-- about: A server on Linux sees two tables here.
-- dialect: mysql
-- verdict: unsupported
-- schema --
create table t (id int primary key, a varchar(10) not null, b varchar(10) not null, n int not null, d date not null);
-- before --
select id from t a where exists (select 1 from t A where A.n > a.n)
-- after --
select id from t a where false
