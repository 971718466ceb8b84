-- prove: false
-- verdict: unknown
-- reason: recursive
-- before --
with recursive r(n, top) as (select 1, b from t union all select n + 1, top from r where n < top) select n from r
-- after --
with recursive r(n, top) as (select 1, b from t union all select n + 1, top from r where n < top and n < 5000) select n from r
