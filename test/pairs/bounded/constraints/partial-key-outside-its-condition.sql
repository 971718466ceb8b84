-- prove: false
-- verdict: refuted
-- before --
select distinct code from a where code <> ''
-- after --
select code from a where code <> ''
