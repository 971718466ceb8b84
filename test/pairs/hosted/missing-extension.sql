-- about: The difference does not depend on the function that the engine lacks.
-- result.counterexample.confirmedBy: null
-- verdict: refuted
-- schema --
create extension postgis;
create table t (id int primary key, shelf int, place geometry not null);
-- before --
select id from t where shelf = 1 order by st_x(place) limit 5
-- after --
select id from t order by st_x(place) limit 5
