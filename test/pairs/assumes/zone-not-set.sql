-- about: The cast reads the zone of the session.
-- result.assumes: ["the session's time zone is UTC"]
-- verdict: proved
-- before --
select at at time zone 'UTC' from t
-- after --
select at::timestamp from t
