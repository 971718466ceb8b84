-- prove: false
-- verdict: checked
-- before --
select id from c where exists (select from a)
-- after --
select id from c
