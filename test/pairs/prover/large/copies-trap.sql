-- about: The same rows under the same condition, but with their copies merged.
-- proverAlone: unproved
-- before --
select count(f.fare) from flights f join airlines l on l.id = f.airline join planes p on p.id = f.plane
-- after --
select count(distinct f.fare) from planes p join flights f on p.id = f.plane join airlines l on l.id = f.airline
