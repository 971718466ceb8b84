-- about: A NULL key matches here, so the row is kept.
-- proverAlone: unproved
-- before --
select f.id from flights f where f.year in (select seats from planes)
-- after --
select f.id from flights f
left join (select seats, count(*) n from planes group by seats) s on s.seats is not distinct from f.year
where s.n is not null
