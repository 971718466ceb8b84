-- about: The inputs on which before fails are left out.
-- prove: false
-- verdict: checked
-- before --
select (select x from u where t_id = t.id) from t
-- after --
select x from t left join u on t_id = t.id
