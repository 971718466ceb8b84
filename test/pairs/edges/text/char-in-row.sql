-- about: A CHAR keeps its spaces in the JSON of a row.
-- verdict: refuted
-- schema --
create table ports (id int primary key, code char(4) not null, name text not null);
-- before --
select to_jsonb(p) from (select code from ports) p
-- after --
select to_jsonb(p) from (select code::text from ports) p
