-- dialect: sqlite
-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
with r(n, p) as (select 1, null union all select n + 1, 'x' from r where n < 2) select p from r
-- after --
select null union all select null
