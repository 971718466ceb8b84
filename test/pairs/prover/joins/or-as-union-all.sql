-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select name from users where pay = 1 or pay = 2
-- after --
select name from users where pay = 1 union all select name from users where pay = 2
