-- about: The same rows fail, at the same places in the same slice.
-- verdict: proved
-- before --
select l.name, sum(f.fare) / sum(f.sold) from flights f join airlines l on l.id = f.airline join planes p on p.id = f.plane
group by l.name order by l.name limit 10
-- after --
select l.name, sum(f.fare) / sum(f.sold) from planes p join flights f on p.id = f.plane join airlines l on l.id = f.airline
group by l.name order by l.name limit 10
