-- verdict: refuted
-- proverAlone: unproved
-- before --
select team_id, min(pay) from users group by team_id
-- after --
select team_id, pay from users u where not exists (select 1 from users where team_id = u.team_id and pay < u.pay)
