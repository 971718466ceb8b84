-- prove: false
-- verdict: unknown
-- reason: NOT VALID
-- before --
select id from a where m > 0
-- after --
select id from a where m is not null
