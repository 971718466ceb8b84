-- about: Under PAD SPACE, a tab sorts before the empty text.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: refuted
-- schema --
create table t (id int primary key, a int not null, s varchar(9) not null);
-- before --
select id from t where s <> ''
-- after --
select id from t where s > ''
