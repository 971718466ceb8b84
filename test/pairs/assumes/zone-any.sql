-- about: A pass must hold in every zone.
-- connection: {"timeZone": "any"}
-- verdict: refuted
-- before --
select at at time zone 'UTC' from t
-- after --
select at::timestamp from t
