-- about: Only an overflow tells the two apart.
-- dialect: sqlite
-- result.assumes: ["arithmetic does not overflow", "each column holds only values of its declared type"]
-- verdict: proved
-- schema --
create table t (a integer not null, b integer not null);
-- before --
select abs(a - b) from t
-- after --
select abs(b - a) from t
