-- prove: false
-- assume: { "rows": { "a": "n < 0" } }
-- verdict: invalid
-- reason: no database
-- before --
select id from a
-- after --
select id + 1 from a
