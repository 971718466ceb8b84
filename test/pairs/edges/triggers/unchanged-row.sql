-- about: A row that is left as it was still fires its trigger.
-- verdict: refuted
-- schema --
create table items (id int primary key, price int not null, stock int not null);
create table price_log (item_id int);
create function log_price() returns trigger language plpgsql as $$ begin insert into price_log values (new.id); return new; end $$;
create trigger price_changed after update of price on items for each row execute function log_price();
-- before --
update items set price = 5 where id = 1
-- after --
update items set price = 5 where id = 1 and price <> 5
