-- bound: 2
-- prove: false
-- verdict: checked
-- before --
select z.t.a from public.t join z.t on z.t.id = public.t.id
-- after --
select a from z.t where id in (select id from t)
