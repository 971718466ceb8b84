-- about: The DELETE does not see the row that the same statement inserts.
-- verdict: checked
-- prove: false
-- schema --
create table seats (guest integer not null, row_no integer not null);
-- before --
with gone as (delete from seats where guest = 1) insert into seats values (1, 2)
-- after --
with gone as (delete from seats where guest between 1 and 1) insert into seats values (1, 2)
