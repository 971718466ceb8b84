-- bound: 2
-- verdict: unsupported
-- before --
select json_value(s, '$.a' default 1 on error) from t
-- after --
select json_value(s, '$.a' default 1 on error) from t
