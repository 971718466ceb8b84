-- about: A UNION of CHAR and VARCHAR keeps the spaces.
-- verdict: refuted
-- schema --
create table t (id int primary key, a int not null, b int, s text not null, v varchar(3), n numeric, f float8 not null, r real not null, j jsonb, k json, d date not null, ts timestamp not null, iv interval not null, xs int[], c char(3), u uuid, bo boolean);
-- before --
select c from t union all select v from t
-- after --
select c::text from t union all select v from t
