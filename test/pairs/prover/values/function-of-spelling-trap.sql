-- dialect: mysql
-- connection: { "server": "mariadb" }
-- verdict: refuted
-- proverAlone: unproved
-- before --
select distinct char_length(kind) from events
-- after --
select distinct char_length(kind) from (select distinct kind from events) t
