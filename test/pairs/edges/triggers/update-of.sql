-- about: Assigning a column to itself fires UPDATE OF.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table docs (id integer primary key, title text not null, hits integer not null);
create table reindex_queue (doc_id integer);
create trigger title_changed after update of title on docs begin insert into reindex_queue values (new.id); end;
-- before --
update docs set hits = hits + 1 where id = 1
-- after --
update docs set hits = hits + 1, title = title where id = 1
