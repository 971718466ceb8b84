-- about: DDL that did not load is no excuse for a name that it cannot define.
-- verdict: invalid
-- schema --
create extension postgis;
create table t (id int primary key);
-- before --
select nothing from t
-- after --
select id from t
