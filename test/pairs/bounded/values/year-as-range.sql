-- prove: false
-- verdict: checked
-- before --
select id from t where extract(year from d) = 2024
-- after --
select id from t where d >= '2024-01-01' and d < '2025-01-01'
