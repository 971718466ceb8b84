-- about: A filter changes under a random order.
-- verdict: refuted
-- schema --
create table lamps (id integer primary key, watts integer);
-- before --
select id from lamps where watts > 1 order by random() limit 1
-- after --
select id from lamps where watts > 2 order by random() limit 1
