-- dialect: sqlite
-- bound: 2
-- verdict: proved
-- before --
insert into u (id) values (1)
-- after --
insert or fail into u (id) values (1)
