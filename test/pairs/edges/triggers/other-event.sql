-- about: A trigger on DELETE does not make the rows of an UPDATE matter.
-- verdict: proved
-- schema --
create table items (id int primary key, price int not null, stock int not null);
create table log (n int);
create function note() returns trigger language plpgsql as $$ begin insert into log values (1); return null; end $$;
create trigger t after delete on items for each row execute function note();
-- before --
update items set price = 5 where id = 1
-- after --
update items set price = 5 where id = 1 and price <> 5
