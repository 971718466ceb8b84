-- about: A given id can conflict, though the other rows generate theirs.
-- verdict: refuted
-- schema --
create table pins (id uuid primary key default gen_random_uuid(), label text not null);
-- before --
insert into pins (id, label) values (default, 'a'), (default, 'a'), ('00000000-0000-0000-0000-000000000001', 'b') on conflict do nothing
-- after --
insert into pins (id, label) values (default, 'a'), (default, 'a'), ('00000000-0000-0000-0000-000000000001', 'b')
