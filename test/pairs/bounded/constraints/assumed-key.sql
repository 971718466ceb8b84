-- prove: false
-- assume: { "unique": { "b": ["a_id"] } }
-- verdict: checked
-- before --
select distinct a_id from b
-- after --
select a_id from b
