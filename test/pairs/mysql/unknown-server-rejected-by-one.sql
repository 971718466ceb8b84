-- about: What only MariaDB rejects is no error while the server is not known.
-- dialect: mysql
-- verdict: unknown
-- reason: Set `server`
-- schema --
create table runs (id int primary key, status varchar(9) not null);
-- before --
update runs set status = 'b' where id = 1
-- after --
with w as (select 1 as id) update runs set status = 'b' where id in (select id from w)
