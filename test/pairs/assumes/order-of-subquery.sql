-- about: `before` comes out in the order of its subquery.
-- result.assumes: ["the caller relies on no order that `before` does not promise"]
-- verdict: proved
-- before --
select id from (select id from t order by id desc limit 5) s
-- after --
select id from (select id from t order by id desc limit 5) s order by id
