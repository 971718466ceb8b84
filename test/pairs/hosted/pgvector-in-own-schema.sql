-- about: The host has made the schema, and put it on the search path.
-- result.counterexample.confirmedBy: "postgres"
-- verdict: refuted
-- schema --
create extension vector with schema extensions;
create table t (id int primary key, shelf int, shape extensions.vector(3) not null);
-- before --
select id from t where shelf = 1 order by shape <=> '[1,2,3]' limit 5
-- after --
select id from t order by shape <=> '[1,2,3]' limit 5
