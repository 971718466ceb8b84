-- about: A subquery in RETURNING sees the new row.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table cards (id integer primary key, place integer not null);
-- before --
update cards set place = place + 1 where id = 1 returning (select c.place from cards c where c.id = 1)
-- after --
update cards set place = place + 1 where id = 1 returning place - 1
