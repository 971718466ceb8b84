-- about: A trigger for the statement fires though no row is found.
-- verdict: refuted
-- schema --
create table items (id int primary key, price int not null, stock int not null);
create table log (n int);
create function note() returns trigger language plpgsql as $$ begin insert into log values (1); return null; end $$;
create trigger t after update on items for each statement execute function note();
-- before --
update items set stock = 0 where false
-- after --
delete from items where false
