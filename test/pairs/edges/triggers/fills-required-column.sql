-- about: An INSERT that leaves a NOT NULL column to a trigger does not fail.
-- verdict: refuted
-- schema --
create table posts (title text not null, slug text not null);
create function fill() returns trigger language plpgsql as $$ begin new.slug := lower(new.title); return new; end $$;
create trigger t before insert on posts for each row execute function fill();
-- before --
insert into posts (title) values ('a')
-- after --
insert into posts (title) values ('b')
