-- about: A difference of unsigned columns raises an error where it would be negative.
-- dialect: mysql
-- verdict: refuted
-- schema --
create table bins (id int primary key, on_hand int unsigned not null, promised int unsigned not null);
-- before --
select id from bins where on_hand > promised
-- after --
select id from bins where on_hand - promised > 0
