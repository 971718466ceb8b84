-- about: The order decides whether the key is broken on the way.
-- dialect: mysql
-- result.assumes: ["a write does not break a constraint half way through"]
-- verdict: proved
-- schema --
create table t (id int primary key, place int not null unique);
-- before --
update t set place = place + 1 order by place desc
-- after --
update t set place = place + 1
