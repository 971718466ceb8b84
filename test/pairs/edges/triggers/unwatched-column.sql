-- about: UPDATE OF does not fire for another column.
-- verdict: proved
-- schema --
create table items (id int primary key, price int not null, stock int not null);
create table log (n int);
create function note() returns trigger language plpgsql as $$ begin insert into log values (1); return null; end $$;
create trigger t after update of price on items for each row execute function note();
-- before --
update items set stock = 5 where id = 1
-- after --
update items set stock = 5 where id = 1 and stock <> 5
