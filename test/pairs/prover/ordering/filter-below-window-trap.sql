-- verdict: refuted
-- proverAlone: unproved
-- before --
select * from (select age, rank() over (partition by team_id order by pay) r from users) t where age = 1
-- after --
select age, rank() over (partition by team_id order by pay) from users where age = 1
