-- bound: 2
-- verdict: proved
-- withoutProver: checked
-- before --
select a + 1 from (values (1), (2), (2)) t (a) where a > 1
-- after --
values (3), (3)
