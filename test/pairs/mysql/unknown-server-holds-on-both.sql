-- about: A pass that holds on both servers names neither.
-- dialect: mysql
-- verdict: proved
-- result.assumes: absent
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select id from t where s = 'a' or s = 'A'
-- after --
select id from t where s = 'a'
