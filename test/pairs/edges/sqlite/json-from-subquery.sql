-- about: JSON from a column of a subquery is plain text.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table pets (id integer primary key, name text not null);
-- before --
select json_group_array(json(doc)) from (select json_object('name', name) as doc from pets order by id limit 5)
-- after --
select json_group_array(doc) from (select json_object('name', name) as doc from pets order by id limit 5)
