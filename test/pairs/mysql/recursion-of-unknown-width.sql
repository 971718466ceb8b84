-- about: The width of REPLACE is not worked out.
-- dialect: mysql
-- connection: { "server": "mariadb" }
-- bound: 1
-- result.assumes: ["text in a recursion is no wider than its first SELECT allows"]
-- verdict: checked
-- schema --
create table t (id int primary key, a varchar(10) not null, b varchar(10) not null, n int not null, d date not null);
-- before --
select replace(a, 'a', 'b') s from t union all select concat(replace(a, 'a', 'b'), 'xxxxxxxxxxxx') from t
-- after --
with recursive r (s, k) as (select replace(a, 'a', 'b'), 1 from t union all select concat(s, 'xxxxxxxxxxxx'), 2 from r where k < 2) select s from r
