-- about: A CHAR keeps its spaces in ARRAY[].
-- verdict: refuted
-- schema --
create table ports (id int primary key, code char(4) not null);
-- before --
select array[code] from ports
-- after --
select array[code::text] from ports
