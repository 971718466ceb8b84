-- about: Nothing is assumed of a collation that is not modelled. In Turkish, I is not the capital of i.
-- dialect: mysql
-- verdict: unknown
-- schema --
create table t (id int primary key, s varchar(9) collate utf8mb4_turkish_ci not null);
-- before --
select id from t where s = 'i'
-- after --
select id from t where s = 'I'
