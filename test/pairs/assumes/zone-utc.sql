-- about: With the zone in the config, nothing is assumed.
-- connection: {"timeZone": "UTC"}
-- result.assumes: absent
-- verdict: proved
-- before --
select at at time zone 'UTC' from t
-- after --
select at::timestamp from t
