-- about: A BEFORE trigger also fires for a row that then meets a conflict.
-- verdict: refuted
-- schema --
create table items (id int primary key, price int not null, stock int not null);
create table log (n int);
create function note() returns trigger language plpgsql as $$ begin insert into log values (1); return new; end $$;
create trigger t before insert on items for each row execute function note();
-- before --
insert into items values (1, 1, 1) on conflict do nothing
-- after --
insert into items select 1, 1, 1 where not exists (select 1 from items where id = 1)
