-- about: The parent table is not in the schema.
-- result.counterexample.confirmedBy: "postgres"
-- verdict: refuted
-- schema --
create table t (id int primary key, owner uuid not null references auth.users (id) on delete cascade, editor uuid,
  shelf int, constraint editor foreign key (editor) references auth.users deferrable initially deferred);
-- before --
select id from t where shelf = 1
-- after --
select id from t
