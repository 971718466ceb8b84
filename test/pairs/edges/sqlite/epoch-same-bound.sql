-- about: A comparison of a date column with a number can still be negated.
-- dialect: sqlite
-- verdict: proved
-- schema --
create table logins (id integer primary key, at datetime not null, seen datetime);
-- before --
select id from logins where at > 1700000000
-- after --
select id from logins where not (at <= 1700000000)
