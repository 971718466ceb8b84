-- about: The labels of an enum are compared under its collation.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table t (id int primary key, e enum('a', 'b') collate utf8mb4_bin not null);
-- before --
select id from t where e = 'a'
-- after --
select id from t where e = 'A'
