-- about: The DELETE in a common table finds other rows.
-- verdict: refuted
-- schema --
create table seats (guest integer not null, row_no integer not null);
-- before --
with gone as (delete from seats where guest = 1) insert into seats values (1, 2)
-- after --
with gone as (delete from seats where guest <= 1) insert into seats values (1, 2)
