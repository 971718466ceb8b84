-- about: RETURNING shows what a BEFORE trigger assigned.
-- verdict: refuted
-- schema --
create table notes (id int primary key, body text not null, edited timestamptz);
create function touch() returns trigger language plpgsql as $$ begin new.edited := '2030-01-01'; return new; end $$;
create trigger touch before update on notes for each row execute function touch();
-- before --
update notes set body = 'b', edited = null where id = 1 returning edited
-- after --
update notes set body = 'b', edited = null where id = 1 returning null::timestamptz
