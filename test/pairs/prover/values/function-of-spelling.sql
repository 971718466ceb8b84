-- dialect: mysql
-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select distinct char_length(kind) from events
-- after --
select char_length(kind) from events group by 1
