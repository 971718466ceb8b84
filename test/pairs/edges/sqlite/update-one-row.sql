-- about: An UPDATE of one row has no earlier write to see.
-- dialect: sqlite
-- verdict: proved
-- schema --
create table cards (id integer primary key, list integer not null, place integer not null);
-- before --
update cards set place = (select max(c.place) + 1 from cards c where c.list = cards.list) where id = 1
-- after --
update cards set place = 1 + (select max(c.place) from cards c where c.list = cards.list) where id = 1
