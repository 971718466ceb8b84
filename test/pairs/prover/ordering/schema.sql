create table teams (id int primary key, name varchar(20) not null, code int unique, budget int check (budget >= 0));
create table users (
  id int primary key, team_id int not null, mentor_id int, name varchar(20), age int, pay int not null,
  foreign key (team_id) references teams (id), foreign key (mentor_id) references users (id));
create table events (user_id int, kind varchar(20), amount int, price numeric, cost numeric);
