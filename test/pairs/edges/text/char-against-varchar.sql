-- about: A VARCHAR compares with a CHAR as a CHAR, and TEXT does not.
-- verdict: refuted
-- schema --
create table depots (code char(4) primary key);
create table routes (id int primary key, depot varchar not null);
-- before --
select r.id from routes r join depots d on d.code = r.depot
-- after --
select r.id from routes r join depots d on d.code::text = r.depot::text
