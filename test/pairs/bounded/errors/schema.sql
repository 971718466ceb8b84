create table t (id int primary key, a int, b int not null, s text, d date, j jsonb, c char(3));
create table u (id int primary key, t_id int not null references t, x int);
