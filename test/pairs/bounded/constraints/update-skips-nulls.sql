-- prove: false
-- verdict: refuted
-- difference: tables
-- before --
update a set m = 1
-- after --
update a set m = 1 where m <> 1
