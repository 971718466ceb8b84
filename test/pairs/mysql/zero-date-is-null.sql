-- about: Without a server, nothing shows that IS NULL holds of a zero date.
-- dialect: mysql
-- result.assumes: ["no date is zero, or at the end of its range"]
-- verdict: proved
-- schema --
create table t (id int primary key, a varchar(10) not null, b varchar(10) not null, n int not null, d date not null);
-- before --
select id from t where d is null
-- after --
select id from t where false
