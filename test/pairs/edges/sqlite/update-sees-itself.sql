-- about: A correlated subquery in SET sees the rows already written.
-- dialect: sqlite
-- verdict: refuted
-- schema --
create table moves (id integer primary key, amount integer not null);
-- before --
update moves set amount = r.total from (select id, sum(amount) over (order by id) as total from moves) r where r.id = moves.id
-- after --
update moves set amount = (select sum(m.amount) from moves m where m.id <= moves.id)
