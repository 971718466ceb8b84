-- about: A long id in quotes is compared exactly, not as a float.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table messages (id bigint primary key);
-- before --
select id from messages where id = '1234567890123456789'
-- after --
select id from messages where id = '1234567890123456790'
