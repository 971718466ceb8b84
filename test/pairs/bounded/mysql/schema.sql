create table t (id int primary key, g int, name varchar(20));
