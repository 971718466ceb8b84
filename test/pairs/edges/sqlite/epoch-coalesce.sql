-- about: A number in a date column stays one through COALESCE.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table logins (id integer primary key, at datetime not null, seen datetime);
-- before --
select id from logins where coalesce(seen, at) < 1700000000
-- after --
select id from logins where 0
