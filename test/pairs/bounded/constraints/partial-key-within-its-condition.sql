-- prove: false
-- verdict: checked
-- before --
select distinct code from a where live and code <> ''
-- after --
select code from a where live and code <> ''
