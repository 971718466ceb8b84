-- about: CASE hands on that one branch is JSON.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (id integer primary key, a integer not null, b text not null);
-- before --
select json_array(case when a > 0 then json_array(a) else b end) from t
-- after --
select json_array(case when a > 0 then json_array(a) || '' else b end) from t
