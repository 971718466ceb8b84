-- prove: false
-- assume: { "rows": { "a": "exists (select from b where a_id = a.id)" } }
-- verdict: checked
-- before --
select id from a where id in (select a_id from b)
-- after --
select id from a
