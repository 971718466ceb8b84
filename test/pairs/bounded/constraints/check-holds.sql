-- prove: false
-- verdict: checked
-- before --
select id from a where n > 0
-- after --
select id from a where n is not null
