-- about: A real prints as 0.1, and the double that it widens to as 0.10000000149011612.
-- verdict: refuted
-- schema --
create table readings (level real not null);
-- before --
select level from readings
-- after --
select level::float8 from readings
