-- about: A function's result does not have its column's collation.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (a text collate rtrim not null);
-- before --
select a from t where a = 'a'
-- after --
select a from t where coalesce(a, '') = 'a'
