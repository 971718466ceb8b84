-- about: NULLIF returns its first operand in the type of the comparison.
-- verdict: refuted
-- schema --
create table t (id int primary key, a int not null, b int, s text not null, v varchar(3), n numeric, f float8 not null, r real not null, j jsonb, k json, d date not null, ts timestamp not null, iv interval not null, xs int[], c char(3), u uuid, bo boolean);
-- before --
select nullif(a, 1.5) / 2 from t
-- after --
select a / 2 from t
