-- about: Only MySQL 8 runs `before`, so the pair is verified for it.
-- dialect: mysql
-- verdict: proved
-- result.assumes.0: "the server is MySQL 8"
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select lag(a, 1, 0) over (order by id) as x from t
-- after --
select lag(a, 1, 0) over (order by t.id asc) as x from t
