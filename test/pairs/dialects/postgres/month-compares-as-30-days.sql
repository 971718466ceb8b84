-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select id from t where s::interval > interval '1 month'
-- after --
select id from t where s::interval > interval '30 days'
