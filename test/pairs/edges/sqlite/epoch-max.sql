-- about: The latest of a date column may be a number.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table logins (id integer primary key, at datetime not null, seen datetime);
-- before --
select max(at) > 1700000000 from logins
-- after --
select max(at) is not null or null from logins
