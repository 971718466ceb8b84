-- about: A literal that spells JSON is still a string.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table pets (id integer primary key, name text not null);
-- before --
select json_object('tags', case when id > 1 then json_array(name) else json_array() end) from pets
-- after --
select json_object('tags', case when id > 1 then json_array(name) else '[]' end) from pets
