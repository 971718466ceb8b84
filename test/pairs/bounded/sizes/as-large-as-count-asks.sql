-- prove: false
-- verdict: refuted
-- result.counterexample.tables.u.length: 1001
-- before --
select t_id from u group by t_id having count(*) > 1000
-- after --
select t_id from u group by t_id having count(*) > 1001
