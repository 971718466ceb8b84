-- prove: false
-- verdict: checked
-- before --
select twice from a
-- after --
select n + n from a
