-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select team_id, min(pay) from users group by team_id
-- after --
select distinct team_id, pay from users u where not exists (select 1 from users where team_id = u.team_id and pay < u.pay)
