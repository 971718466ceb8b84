-- about: SQL lets the two subqueries choose different rows, but PostgreSQL does not.
-- verdict: unknown
-- reason: the engine did not
-- proverAlone: unproved
-- before --
with t as (select id from users limit 1) select a.id, b.id from t a, t b
-- after --
select a.id, b.id from (select id from users limit 1) a, (select id from users limit 1) b
