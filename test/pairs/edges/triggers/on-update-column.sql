-- about: Assigning an ON UPDATE column to itself keeps it from changing.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table posts (id int primary key, views int not null, edited_at timestamp not null default current_timestamp on update current_timestamp);
-- before --
update posts set views = views + 1, edited_at = edited_at where id = 1
-- after --
update posts set views = views + 1 where id = 1
