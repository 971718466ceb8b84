-- about: An error of `before` excuses the input, so nothing is assumed.
-- result.assumes: absent
-- verdict: proved
-- before --
select id from t where a + 1 > b
-- after --
select id from t where a >= b
