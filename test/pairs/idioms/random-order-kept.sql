-- about: A filter is respelled under a random order.
-- verdict: proved
-- result.assumes: absent
-- schema --
create table lamps (id integer primary key, watts integer);
-- before --
select id from lamps where watts > 1 order by random() limit 1
-- after --
select id from lamps where 1 < watts order by random() limit 1
