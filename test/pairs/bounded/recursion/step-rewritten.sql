-- prove: false
-- verdict: checked
-- before --
with recursive r as (select id from tree where id = 1 union all select c.id from tree c join r on c.parent = r.id) select id from r
-- after --
with recursive r as (select id from tree where id = 1 union all select c.id from r, tree c where r.id = c.parent) select id from r
