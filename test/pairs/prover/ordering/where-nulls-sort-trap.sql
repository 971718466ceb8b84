-- verdict: refuted
-- proverAlone: unproved
-- before --
select id from users order by age nulls first
-- after --
select id from users order by age
