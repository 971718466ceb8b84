-- about: One session cannot show a lock.
-- result.assumes: ["no other session runs at the same time"]
-- verdict: proved
-- before --
select id from t for update
-- after --
select id from t
