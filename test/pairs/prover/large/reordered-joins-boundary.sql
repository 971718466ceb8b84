-- about: Only rows built from the query get through nine tables to the changed comparison.
-- verdict: refuted
-- proverAlone: unproved
-- before --
select min(a.name), min(b.name), count(*)
from flights f, flights g, cities a, cities b, cities c, airlines l, airlines m, planes p, planes q
where f.origin = a.id and f.destination = b.id and g.origin = b.id and g.destination = c.id and f.airline = l.id
  and g.airline = m.id and f.plane = p.id and g.plane = q.id and a.country = 'NO' and c.country = 'PT' and p.seats > 100
-- after --
select min(x.name), min(y.name), count(*)
from (select * from cities where country is not null and country = 'PT') z
join flights f2 on f2.destination = z.id
join planes q on q.id = f2.plane
join airlines m on m.id = f2.airline
join flights f1 on f1.destination = f2.origin and f1.plane is not null
join cities y on y.id = f1.destination
join (select * from planes where seats > 101) p on p.id = f1.plane
join airlines l on l.id = f1.airline
join (select * from cities where country = 'NO') x on x.id = f1.origin
