-- prove: false
-- verdict: checked
-- before --
update a set m = 1 where m <> 1 or m is null
-- after --
update a set m = 1
