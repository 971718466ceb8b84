-- about: A pass that may depend on the zone does not stand for all zones.
-- connection: {"timeZone": "any"}
-- reason: every time zone
-- verdict: unknown
-- before --
select id from t where at >= '2024-01-01'
-- after --
select id from t where at >= '2024-01-01 00:00'
