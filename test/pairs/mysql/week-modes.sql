-- about: The default week starts on Sunday, and the ISO week on Monday.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table logins (id int primary key, at datetime(3) not null);
-- before --
select id from logins where yearweek(at) = 202408
-- after --
select id from logins where yearweek(at, 3) = 202408
