create table t (id integer primary key, a int, b int, s varchar(20), d date);
create table u (id integer primary key, a int);
create table v (id integer primary key, s text collate nocase);
