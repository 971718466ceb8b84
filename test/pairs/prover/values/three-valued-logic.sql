-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select id from users where pay > 1 or pay <= 1
-- after --
select id from users
