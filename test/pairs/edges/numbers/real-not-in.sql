-- about: NOT IN rounds its constants to `real`, where ALL compares doubles.
-- verdict: refuted
-- schema --
create table t (id int primary key, r real not null);
-- before --
select id from t where r not in (0.1, 0.2)
-- after --
select id from t where r <> all (array[0.1, 0.2])
