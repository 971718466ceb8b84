-- about: A CHAR keeps its spaces in an array.
-- verdict: refuted
-- schema --
create table ports (id int primary key, code char(4) not null, name text not null);
-- before --
select array_agg(code order by id) from ports
-- after --
select array_agg(code::text order by id) from ports
