-- about: Under unicode_ci, ß is ss and not s.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table words (id int primary key, word varchar(20) not null) default charset utf8mb4 collate utf8mb4_unicode_ci;
-- before --
select id from words where word = 'straße'
-- after --
select id from words where word = 'strase'
