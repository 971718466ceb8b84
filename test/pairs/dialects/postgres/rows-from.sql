-- bound: 2
-- verdict: unsupported
-- before --
select * from rows from (generate_series(1, 2), generate_series(1, 3))
-- after --
select * from rows from (generate_series(1, 2), generate_series(1, 3))
