-- prove: false
-- verdict: refuted
-- before --
select count(*) from a
-- after --
select coalesce(max(id), 0) from a
