-- about: Replay runs in the configured zone.
-- connection: {"timeZone": "Asia/Tokyo"}
-- says: SET TIME ZONE 'Asia/Tokyo'
-- verdict: refuted
-- before --
select at at time zone 'UTC' from t
-- after --
select at::timestamp from t
