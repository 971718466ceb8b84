-- about: What both sides compute alike is not named.
-- result.assumes: absent
-- verdict: proved
-- before --
select a + b, -x, at::date, ends - starts from t where id in (1, 2)
-- after --
select a + b, -x, at::date, ends - starts from t where id = 1 or id = 2
