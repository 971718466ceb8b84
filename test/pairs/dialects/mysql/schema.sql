create table t (id integer primary key, a int, b int, s varchar(20), d date);
create table u (id integer primary key, a int);
use shop;
create table v (s varchar(9) collate utf8mb4_bin);
