-- verdict: refuted
-- proverAlone: unproved
-- before --
select age + 1 from users where age >= 4
-- after --
select 5 from users where age >= 4
