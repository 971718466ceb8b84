-- about: A BEFORE trigger can keep a row from being deleted and returned.
-- verdict: refuted
-- schema --
create table users (id int primary key);
create function keep() returns trigger language plpgsql as $$ begin return null; end $$;
create trigger t before delete on users for each row execute function keep();
-- before --
with gone as (delete from users where id = 1 returning id) select count(*) from gone
-- after --
with gone as (delete from users where id = 1 returning id) select count(*) from users where id = 1
