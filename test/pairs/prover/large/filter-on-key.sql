-- about: A filter on a grouping key may come before or after the grouping.
-- verdict: proved
-- before --
select * from (select f.year, l.name, sum(f.fare) from flights f join airlines l on l.id = f.airline join planes p on p.id = f.plane
  group by f.year, l.name) t where year = 2020
-- after --
select f.year, l.name, sum(f.fare) from planes p join flights f on p.id = f.plane join airlines l on l.id = f.airline
where f.year = 2020 group by f.year, l.name
