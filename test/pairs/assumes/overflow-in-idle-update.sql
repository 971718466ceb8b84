-- about: An UPDATE that assigns a column to itself still evaluates its condition.
-- verdict: proved
-- says: arithmetic does not overflow
-- schema --
create table counters (id integer primary key, total integer not null, seen integer);
-- before --
update counters set seen = seen where total > 0
-- after --
update counters set seen = seen where total * 2 / 2 > 0
