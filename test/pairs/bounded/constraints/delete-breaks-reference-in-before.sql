-- about: The inputs on which before breaks a constraint are left out.
-- prove: false
-- verdict: checked
-- before --
delete from b
-- after --
delete from b where id not in (select b_id from c)
