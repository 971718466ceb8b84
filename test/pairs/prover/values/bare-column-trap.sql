-- dialect: mysql
-- verdict: refuted
-- proverAlone: unproved
-- before --
select min(amount) from events group by user_id
-- after --
select amount from events group by user_id
