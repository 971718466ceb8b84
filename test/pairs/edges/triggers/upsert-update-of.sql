-- about: The SET of an upsert fires UPDATE OF.
-- verdict: refuted
-- schema --
create table items (id int primary key, price int not null, stock int not null);
create table log (n int);
create function note() returns trigger language plpgsql as $$ begin insert into log values (1); return null; end $$;
create trigger t after update of price on items for each row execute function note();
-- before --
insert into items values (1, 1, 1) on conflict (id) do update set stock = 1
-- after --
insert into items values (1, 1, 1) on conflict (id) do update set stock = 1, price = items.price
