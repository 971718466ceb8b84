-- about: The engine returns other rows for `after`, which `before` allows.
-- result.assumes: absent
-- verdict: proved
-- before --
select id from t order by a limit 1
-- after --
select id from t order by a, id desc limit 1
