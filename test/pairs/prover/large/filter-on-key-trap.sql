-- about: The filter reads more than the keys, so it changes the sums.
-- proverAlone: unproved
-- before --
select l.name, sum(f.fare) from flights f join airlines l on l.id = f.airline join planes p on p.id = f.plane
group by l.name having max(f.year) > 2020
-- after --
select l.name, sum(f.fare) from planes p join flights f on p.id = f.plane join airlines l on l.id = f.airline
where f.year > 2020 group by l.name
