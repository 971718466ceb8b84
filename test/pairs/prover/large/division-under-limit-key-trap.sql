-- about: A further sort key is computed for rows outside the slice.
-- proverAlone: unproved
-- before --
select id, 1 / sold from flights order by id limit 1
-- after --
select id, 1 / sold from flights order by id, 1 / sold limit 1
