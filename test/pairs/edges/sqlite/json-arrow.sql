-- about: `->` keeps the quotes of a string.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table pets (id integer primary key, name text not null);
-- before --
select json_object('n', name) ->> '$.n' from pets
-- after --
select json_object('n', name) -> '$.n' from pets
