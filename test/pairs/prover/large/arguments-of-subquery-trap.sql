-- about: The same subquery with its outer values exchanged.
-- proverAlone: unproved
-- before --
select c.id, d.id, (select sum(f.fare) from flights f join airlines l on l.id = f.airline join planes p on p.id = f.plane
  where f.origin = c.id and f.destination = d.id)
from cities c, cities d
-- after --
select c.id, d.id, (select sum(f.fare) from planes p join flights f on p.id = f.plane join airlines l on l.id = f.airline
  where f.origin = d.id and f.destination = c.id)
from cities c, cities d
