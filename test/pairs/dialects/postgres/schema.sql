create table t (id integer primary key, a int, b int, s varchar(20), d date);
create table u (id integer primary key, a int);
create schema z;
create table z.t (id int primary key, a int);
create domain positive as int check (value > 0);
create function next_key(int) returns int as 'select $1' language sql;
create function round(float8, int) returns numeric as 'select 0' language sql immutable;
create function concat(varchar, varchar) returns text as 'select $1 || $2' language sql immutable;
