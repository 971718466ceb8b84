-- about: The engine cannot run a function that the schema does not define.
-- result.assumes: ["your database accepts both statements, which use something that the engine here lacks"]
-- verdict: proved
-- before --
select score(a) from t where id in (1, 2)
-- after --
select score(a) from t where id = 1 or id = 2
