create table t (id int primary key, a int not null, b int not null, x double precision not null, starts date not null,
  ends date not null, at timestamptz not null, name text not null, doc jsonb);
create table u (id int primary key, t_id int);
