-- about: Under unicode_ci, punctuation sorts before the letters.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table crates (id int primary key, label varchar(20) not null) default charset=utf8mb4 collate=utf8mb4_unicode_ci
-- before --
select id from crates where label > 'z' or label = '_'
-- after --
select id from crates where label > 'z'
