-- about: SQLite stores a whole NUMERIC as an integer, and negating the least one gives a float.
-- dialect: sqlite
-- verdict: proved
-- says: arithmetic does not overflow
-- schema --
create table readings (amount numeric);
-- before --
select amount from readings
-- after --
select -(-amount) from readings
