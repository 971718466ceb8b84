-- about: A NAME keeps 63 bytes.
-- verdict: refuted
-- schema --
create table g (id int primary key, level real, title text, n name);
-- before --
update g set n = title returning title
-- after --
update g set n = title returning n as title
