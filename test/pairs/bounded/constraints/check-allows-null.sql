-- prove: false
-- verdict: refuted
-- before --
select id from a where n > 0
-- after --
select id from a
