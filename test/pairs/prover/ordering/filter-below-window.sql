-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select * from (select team_id, rank() over (partition by team_id order by pay) r from users) t where team_id = 1
-- after --
select team_id, rank() over (partition by team_id order by pay) from users where team_id = 1
