-- prove: false
-- functions: { "p": "boolean" }
-- verdict: checked
-- before --
select id from a where p(n) and live
-- after --
select id from (select * from a where live) a where p(n)
