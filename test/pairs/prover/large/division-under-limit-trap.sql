-- about: A division that never shows in the value fails on another row.
-- proverAlone: unproved
-- before --
select f.id, g.id, 0 * (1 / f.id) from flights f, flights g order by 1, 2 limit 1
-- after --
select f.id, g.id, 0 * (1 / g.id) from flights f, flights g order by 1, 2 limit 1
