-- about: A scalar subquery need not hand on that its value is JSON.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table t (id integer primary key, a integer not null, b text not null);
-- before --
select json_array((select case when a = 77 then json_array(a) end)) from t
-- after --
select json_array(case when a = 77 then json_array(a) end) from t
