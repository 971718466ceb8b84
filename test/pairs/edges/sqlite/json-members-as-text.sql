-- about: As text, objects differ by the order of their members.
-- dialect: sqlite
-- verdict: unknown
-- schema --
create table t (id integer primary key, a integer not null, b text not null, d json);
-- before --
select id from t where json_object('a', a, 'b', b) = d
-- after --
select id from t where json_object('b', b, 'a', a) = d
