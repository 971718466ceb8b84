-- about: The same rows fire the same trigger, which changes only the column that it assigns.
-- verdict: proved
-- schema --
create table notes (id int primary key, body text not null, edited timestamptz);
create function touch() returns trigger language plpgsql as $$ begin new.edited = now(); return new; end $$;
create trigger t before update on notes for each row execute function touch();
-- before --
update notes set body = 'b' where id in (1, 2) returning id, body, edited
-- after --
update notes set body = 'b' where id = 1 or id = 2 returning id, 'b'::text, edited
