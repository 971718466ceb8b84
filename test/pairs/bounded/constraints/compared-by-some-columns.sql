-- prove: false
-- columns: ["id"]
-- verdict: checked
-- before --
select id, n from a
-- after --
select id, m as n from a
