-- about: Dropping a shuffle passes only under an assumption.
-- verdict: proved
-- says: sorted at random
-- schema --
create table lamps (id integer primary key, watts integer);
-- before --
select id from lamps order by random()
-- after --
select id from lamps
