-- about: A rewrite around a collation that is not modelled still passes.
-- dialect: mysql
-- verdict: proved
-- schema --
create table t (id int primary key, s varchar(9) collate utf8mb4_turkish_ci not null);
-- before --
select id from t where s = 'i' and id > 1
-- after --
select id from t where id >= 2 and 'i' = s
