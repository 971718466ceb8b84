-- prove: false
-- assume: { "gapless": true }
-- verdict: checked
-- before --
select count(*) from a
-- after --
select coalesce(max(id), 0) from a
