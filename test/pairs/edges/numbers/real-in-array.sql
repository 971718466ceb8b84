-- about: A real prints with fewer digits than the same number as a double.
-- verdict: refuted
-- schema --
create table g (id int primary key, level real, title text, n name);
-- before --
select array_agg(level order by id) from g
-- after --
select array_agg(level::float8 order by id) from g
