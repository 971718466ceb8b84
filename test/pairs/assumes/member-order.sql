-- about: The caller may get the text of the object.
-- dialect: sqlite
-- result.assumes: ["nothing depends on the order of the members of a JSON object"]
-- verdict: proved
-- schema --
create table t (id integer primary key, a integer not null, b text not null, d json);
-- before --
select json_object('a', a, 'b', b) as o from t
-- after --
select json_object('b', b, 'a', a) as o from t
