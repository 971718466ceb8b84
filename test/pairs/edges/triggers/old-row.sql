-- about: A trigger sees which old row became which new one.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table seats (place integer not null);
create table moves (a integer, b integer);
create trigger t after update on seats begin insert into moves values (old.place, new.place); end;
-- before --
update seats set place = 3 - place where place in (1, 2) and (select count(*) = 2 and sum(place) = 3 and min(place) = 1 from seats)
-- after --
update seats set place = place where place in (1, 2) and (select count(*) = 2 and sum(place) = 3 and min(place) = 1 from seats)
