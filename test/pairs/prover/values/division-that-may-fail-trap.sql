-- about: SQL lets the division fail, but PostgreSQL folds it away.
-- verdict: unknown
-- reason: the engine gave the same result
-- proverAlone: unproved
-- before --
select id from users
-- after --
select id from users where 10 / pay = 1 or true or 10 / pay is null
