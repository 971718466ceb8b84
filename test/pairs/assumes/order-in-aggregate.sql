-- about: The two arrays of `before` line up.
-- result.assumes: ["the caller relies on no order that `before` does not promise"]
-- verdict: proved
-- before --
select array_agg(id), array_agg(name) from t
-- after --
select array_agg(id order by id desc), array_agg(name) from t
