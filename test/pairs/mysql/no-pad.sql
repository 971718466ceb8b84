-- about: Trailing spaces count under a NO PAD collation.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table crates (id int primary key, label varchar(20) not null) default charset=utf8mb4 collate=utf8mb4_general_nopad_ci
-- before --
select id from crates where label in ('a', 'a ')
-- after --
select id from crates where label = 'a'
