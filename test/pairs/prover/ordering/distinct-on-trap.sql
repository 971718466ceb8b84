-- verdict: refuted
-- proverAlone: unproved
-- before --
select distinct on (team_id) id from users order by team_id, pay
-- after --
select id from (select *, rank() over (partition by team_id order by pay) n from users) u where n = 1 order by team_id
