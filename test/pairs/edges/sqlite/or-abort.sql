-- about: OR ABORT overrides the conflict clause of the table.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table stock (id integer primary key, qty integer not null on conflict ignore);
-- before --
update stock set qty = nullif(qty, 1)
-- after --
update or abort stock set qty = nullif(qty, 1)
