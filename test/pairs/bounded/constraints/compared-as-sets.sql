-- prove: false
-- asSets: true
-- verdict: checked
-- before --
select a_id from b
-- after --
select distinct a_id from b
