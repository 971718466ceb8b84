-- verdict: refuted
-- proverAlone: unproved
-- before --
select name from users where pay = 1 or age = 2
-- after --
select name from users where pay = 1 union select name from users where age = 2
