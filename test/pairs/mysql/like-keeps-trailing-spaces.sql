-- about: MariaDB's default collation ignores trailing spaces in = but not in LIKE.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: refuted
-- schema --
create table users (id int primary key, name varchar(20) not null);
-- before --
select id from users where name like 'kim'
-- after --
select id from users where name = 'kim'
