-- about: A recursion that never ends in after alone is neither passed nor run.
-- prove: false
-- verdict: unknown
-- reason: for ever
-- before --
with recursive r as (select id from tree where id = 1 union select c.id from tree c join r on c.parent = r.id) select id from r
-- after --
with recursive r as (select id from tree where id = 1 union all select c.id from tree c join r on c.parent = r.id) select distinct id from r
