-- about: Equal aggregates are found whatever the order of their keys.
-- verdict: proved
-- before --
select f.origin, f.destination, sum(f.fare) from flights f join airlines l on l.id = f.airline join planes p on p.id = f.plane
group by f.origin, f.destination
-- after --
select f.origin, f.destination, sum(f.fare) from planes p join flights f on p.id = f.plane join airlines l on l.id = f.airline
group by f.destination, f.origin
