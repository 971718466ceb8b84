-- about: Only the engine knows what the array operators do.
-- verdict: refuted
-- schema --
create table t (id int primary key, tags text[]);
-- before --
select id from t where tags @> array['a', 'b'] and tags <@ array['a', 'b']
-- after --
select id from t where tags = array['a', 'b']
