-- bound: 2
-- verdict: unsupported
-- before --
insert into u (id) values (next_key(1)) on conflict do nothing
-- after --
insert into u (id) values (next_key(1))
