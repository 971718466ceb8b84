// Statements that every dialect takes, over tables that each dialect's test declares.
import { expressions, lines } from './engines.js'

export const OTHER_TABLES = `
  create table p (id integer primary key, k integer, v integer);
  create table q (k integer, w integer);
  create table u (id integer primary key, code integer unique, n integer not null default 7 check (n >= 0));
  create view big (pid, amount) as select id, v from p where v > 10;`

export const OTHER_ROWS = `
  insert into p values (1, 1, 10), (2, 1, 20), (3, 2, null), (4, null, 20);
  insert into q values (1, 5), (1, 5), (3, null), (null, 6);
  insert into u values (1, 10, 1), (2, 20, 2), (3, null, 3);`

export const LOGIC = expressions(`
  a = b; a <> b; a != b; a < b; a <= b; a > b; a >= b; a is null; a is not null; not a > 1; a > 0 and b > 0
  a > 0 or b > 0 and a < 0; not a > 0 and b > 0; not a between 0 and 5; a not between b and 5 or b = 2; a + 1 is null
  a in (7, b); a not in (7, b); a in (1, null); (a, b) = (7, 2); (a, b) <> (7, 2); (a, b) < (7, 3); (a, b, id) >= (7, 2, 1)
  (a > 0) is true; (a > 0) is not true; (a > 0) is false; a > 0 is not false; a = b is null; a = null
  case when a > 0 then 1 when b > 0 then 2 end; case a when 7 then 'x' when 0 then 'y' else 'z' end; case when a > 0 then d else 1 end
  coalesce(a, b, 9); coalesce(s, 'none'); coalesce(null, a); nullif(a, 7); nullif(s, 'Abc')
  a + b; a - b - 1; a * b + 1; 1 + a * b; -a; - -a; -a * b; +a; a - -1; abs(a); abs(d); sign(a); d + 1; d * d; d - 0.5; f + 1; f * 0.1
  a / nullif(b, 0); a % nullif(b, 0); d / 2; f / 3; a / 2 * 2; a = d; f > d; round(d); round(d, 1); round(f)
  lower(s); upper(s); trim(s); ltrim(s); rtrim(s); replace(s, 'b', 'xy'); replace(s, '', 'x'); substr(s, 2); substr(s, 2, 1); substr(s, 0, 2)
  s like 'A%'; s like 'a%'; s not like '_b%'; s like '%!%%' escape '!'; s = 'abc'; s = 'Abc '; concat(s, 'x', a); concat_ws('-', s, a, 'z')
  cast(a as char(1)); exists (select 1 from q where q.k = t.id); (select max(w) from q where k = id); id in (select k from q)
  id not in (select k from q); (id, 5) in (select k, w from q); (id, 5) = (select min(k), min(w) from q)`)

export const QUERIES = lines(`
  select * from p join q using (k)
  select * from p left join q using (k)
  select * from p right join q using (k)
  select k, p.k, q.k from p natural right join q
  select * from q natural join p join u using (id)
  select p.*, q.w from p, q where p.k = q.k
  select * from p cross join q
  select p.id, u.id from p left join (q join u on u.id = q.k) on q.k = p.k
  select p.id, u.id from p, q right join u on u.id = q.k
  select p.id, u.id from p natural join q join u on u.id = p.id
  select p.id, u.id from p cross join q left join u on u.id = p.id + q.k
  select * from big
  select a.pid from big a join big b on a.amount = b.amount
  select k, count(*), count(v), count(distinct v), sum(v), avg(v), min(v), max(v) from p group by k
  select count(*), sum(v), avg(v), max(v) from p where id > 9
  select k + 1 as j, count(*) from p group by k + 1 order by j desc
  select k + 1 as j from p group by j
  select k from p group by 1 having count(*) > 1
  select id, v from p group by id
  select count(*) from p having count(*) > 1
  select k, (select count(*) from q where q.k = p.k) as n from p group by k
  select (select max(w) from q where q.k = p.k) as m from p group by (select max(w) from q where q.k = p.k)
  select k from p group by k order by sum(v) desc, k
  select (select sum(p.v)) as total from p
  select distinct v from p order by v
  select -id as id from p order by id
  select -id as id from p order by id + 0
  select id from p order by v, k desc, id limit 2 offset 1
  select id from p order by v desc limit 1
  select * from (select id, v from p order by id desc limit 2) s where v > 0
  select k from p union select k from q order by 1
  select k from p union all select k from q order by k desc limit 3
  select k from p intersect select k from q
  select k from p except select k from q
  select k from p union select w from q intersect select k from q
  select null as a, 'x' as b union select 1, null
  with c as (select k from p), d (j) as (select k + 1 from c) select * from c, d where k = j
  with p as (select 5 as id) select * from p
  with recursive c (n) as (select 1 union all select n + 1 from c where n < 3) select * from c
  with recursive c as (select k from q where k = 1 union select p.id from p join c on p.k = c.k) select * from c
  select id, row_number() over (order by id desc) as r, rank() over (order by v) as s, dense_rank() over (order by v desc) as t from p
  select id, sum(v) over (partition by k) as a, sum(v) over (order by v) as b, avg(v) over (order by id) as d from p
  select id, count(*) over () as c from p
  select id, lag(v) over w as a, lead(v, 2) over w as b, first_value(v) over w as c, last_value(v) over w as d, nth_value(v, 2) over w as e from p window w as (order by id)
  select id, sum(v) over (order by id rows between 1 preceding and 1 following) as a, max(v) over (order by id desc rows 1 preceding) as b from p
  select id, count(*) over (order by id range between 2 preceding and 1 preceding) as a from p
  select id, ntile(3) over (order by id) as a, ntile(9) over (order by id) as b, cume_dist() over (order by v) as c from p
  select id, percent_rank() over (partition by k order by id) as a from p
  select k, sum(sum(v)) over (order by k) as a from p group by k
  select id as top, k as view, v as sample from p as qualify
  select (select id from p where k = 1 order by id limit 1) as x
  select id, k+1, 'a', count( * ) from p group by id`)

export const WRITES = lines(`
  update u set n = n + 1 where code > 10
  update u set code = 10
  update u set n = -1 where id = 1
  update u set n = null where id = 1
  update u set code = n, n = code where id < 3
  update u set n = (select count(*) from q where q.k = u.id)
  delete from u where code <> 10
  delete from q where k in (select k from p) returning w
  insert into u (id) values (4), (5)
  insert into u values (4, 10, 1)
  insert into u (n, id) values (1, 4) returning *
  insert into q select id, '5' from p where v > 10`)

export const INVALID = lines(`
  select nope from p
  select * from nope
  select nope.id from p
  select p.id from p x
  select k from p, q
  select id from p where count(*) > 1
  select max(count(*)) from p
  select id from p where row_number() over () = 1
  select count(*) as c from p group by c
  select id from p order by 2
  select id from p union select k, w from q
  select (select k, w from q) from p
  select id from p where id in (select k, w from q)
  select id from p where (id, k) = (1, 2, 3)
  select * from p join q using (v)
  select row_number() from p
  select sum(id) over nope from p
  select sum(id, k) from p
  select sum(*) from p
  select id from p where
  select id, from p
  select (id from p
  select id from p p1 p2
  with c as (select 1), c as (select 2) select * from c
  insert into u values (1, 2, 3, 4)
  insert into u (nope) values (1)
  update u set nope = 1`)
