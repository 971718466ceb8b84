-- about: A conversion that both sides have holds in every zone.
-- connection: {"timeZone": "any"}
-- result.assumes: absent
-- verdict: proved
-- before --
select at::date from t where a > 1
-- after --
select at::date from t where a >= 2
