-- dialect: sqlite
-- bound: 2
-- verdict: unsupported
-- before --
insert or fail into u (id) values (1)
-- after --
insert or fail into u (id) values (1)
