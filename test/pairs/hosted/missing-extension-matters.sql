-- about: The difference depends on the function that the engine lacks.
-- reason: not loaded
-- verdict: unknown
-- schema --
create extension postgis;
create table t (id int primary key, shelf int, place geometry not null);
-- before --
select id from t where st_isvalid(place)
-- after --
select id from t
