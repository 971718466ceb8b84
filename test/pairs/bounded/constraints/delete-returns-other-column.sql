-- prove: false
-- verdict: refuted
-- before --
delete from c returning id
-- after --
delete from c returning b_id
