create table cities (id integer primary key, name text not null, country text);
create table airlines (id integer primary key, name text not null, code char(3), alias varchar(5));
create table planes (id integer primary key, model text, seats integer);
create table flights (
  id integer primary key,
  origin integer,
  destination integer,
  airline integer,
  plane integer,
  year integer,
  fare integer,
  sold integer
);
