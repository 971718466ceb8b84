-- dialect: mysql
-- verdict: refuted
-- proverAlone: unproved
-- before --
select distinct kind from events
-- after --
select distinct upper(kind) from events
