-- about: A difference that rests on an unknown function alone is not an alarm.
-- prove: false
-- verdict: unknown
-- reason: reverse
-- before --
select reverse(reverse(s)) from t
-- after --
select s from t
