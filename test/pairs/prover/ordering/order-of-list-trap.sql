-- verdict: refuted
-- proverAlone: unproved
-- before --
select array_agg(name order by pay) from users where age > 1
-- after --
select array_agg(name) from users where age > 1
