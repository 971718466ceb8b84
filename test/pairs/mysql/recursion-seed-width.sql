-- about: The columns of a recursion are as wide as those of its seed.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table units (id int primary key, parent_id int, name varchar(3) not null);
-- before --
with recursive t as (select id, cast(name as char(200)) as path from units where parent_id is null union all select u.id, concat(t.path, '/', u.name) from units u join t on u.parent_id = t.id) select path from t
-- after --
with recursive t as (select id, name as path from units where parent_id is null union all select u.id, concat(t.path, '/', u.name) from units u join t on u.parent_id = t.id) select path from t
