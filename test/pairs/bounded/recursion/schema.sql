create table t (id int primary key, b int not null);
create table tree (id int primary key, parent int references tree);
