-- about: COALESCE of a date and a literal is text, and compares as text.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table passes (id int primary key, last_day date);
-- before --
select id from passes where last_day is null or last_day >= '2024-03-01 00:00:00'
-- after --
select id from passes where coalesce(last_day, '9999-12-31') >= '2024-03-01 00:00:00'
