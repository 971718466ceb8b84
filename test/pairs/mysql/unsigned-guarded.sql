-- about: A guard keeps an unsigned difference from failing.
-- dialect: mysql
-- verdict: proved
-- schema --
create table t (id int primary key, n int unsigned not null);
-- before --
update t set n = if(n > 0, n - 1, 0)
-- after --
update t set n = case when n >= 1 then n - 1 else 0 end
