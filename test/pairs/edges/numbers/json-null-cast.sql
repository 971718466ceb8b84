-- about: A cast of JSON's null is NULL.
-- verdict: refuted
-- schema --
create table events (id int primary key, payload jsonb not null);
-- before --
select count((payload -> 'n')::int) from events
-- after --
select count(payload -> 'n') from events
