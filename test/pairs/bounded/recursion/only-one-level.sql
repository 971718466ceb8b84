-- prove: false
-- verdict: refuted
-- before --
with recursive r as (select id from tree where id = 1 union select c.id from tree c join r on c.parent = r.id) select id from r
-- after --
select id from tree where id = 1 or parent = 1
