-- bound: 2
-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from t where exists (select from z.t where z.t.id = public.t.id)
-- after --
select id from t where exists (select from z.t)
