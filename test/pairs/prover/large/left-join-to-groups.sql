-- about: A left join that fixes every grouping key is a subquery.
-- verdict: proved
-- before --
select l.name, count(*) from flights f join airlines l on l.id = f.airline join planes p on p.id = f.plane
where f.origin in (select id from cities where country = 'NO') or f.year in (select seats from planes)
group by l.name
-- after --
select l.name, count(*) from planes p join flights f on p.id = f.plane join airlines l on l.id = f.airline
left join (select seats from planes group by seats) s on s.seats = f.year
where s.seats is not null or f.origin in (select id from cities where country = 'NO')
group by l.name
