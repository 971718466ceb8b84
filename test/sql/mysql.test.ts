import { INVALID, LOGIC, OTHER_ROWS, OTHER_TABLES, QUERIES, WRITES } from './common-queries.js'
import { againstEngine, expressions, lines } from './engines.js'

const ddl = `
  create table t (id integer primary key, a integer, b integer, d decimal(10,2), f double, s varchar(20),
    c varchar(20) collate utf8mb4_bin, e enum('sad', 'ok', 'glad'), dt date, ts datetime, tm time);
  create table w (id integer primary key, name varchar(3), amount decimal(4,1), e enum('x', 'y') not null, dt date);
  create table h (id integer primary key, code integer unique);
  ${OTHER_TABLES}`

const rows = `
  insert into t values
    (1, 7, 2, 2.55, 2.5, 'Abc', 'abc', 'ok', '2020-01-31', '2020-01-31 10:20:30', '10:20:30'),
    (2, -7, 0, -1.50, -0.1, ' a%b ', 'B', 'sad', '2019-12-29', '2020-02-29 23:00:01', '23:59:00');
  insert into t (id, b, s) values (3, -2, ''), (4, 0, null);
  insert into w values (1, 'Ab', 1.5, 'x', null);
  insert into h values (1, 10), (2, null);
  ${OTHER_ROWS}`

againstEngine(
  { dialect: 'mysql', ddl, rows },
  {
    'shared expressions': ['exact', LOGIC],
    'shared queries': ['exact', QUERIES],
    'shared writes': ['exact', WRITES],
    operators: [
      'exact',
      expressions(`
        a || b; a && b; a xor b; a or b xor id; b xor a and 0; !a; !b + 1; not b + 1; a <=> b; a <=> null; a = b = 0; 1 = b between 0 and 1
        0 between 0 and 2 between 1 and 1; b between 0 and 2 = 1; 2 = b in (1); b = 0 is null; a is true; b is unknown; (a > 0) + 1; true + a; (a > 0) = 1
        a div 2; d div 2; a mod 3; mod(d, 2); a % b; a div b; a - 1 div 2; if(a, 'y', 'n'); if(b, a, d); ifnull(a, 0.5); isnull(a); ifnull(a, 'x')
        greatest(a, b); least(a, d, 1); a = '7'; a = '7x'; a + '1.5'; a > any (select k from q); a <> all (select w from q); "a" 'b'; field(a, 1, 7); strcmp(s, 'abc')
        e = 'OK'; e < 'p'; e = 2; e + 0; e in ('sad', 'nope'); coalesce(e, 'none'); s = c; c = 'ABC'; binary s = 'abc'; s collate utf8mb4_bin = 'abc'; c like 'A%'`),
    ],
    'quotients and rounding': [
      'exact',
      expressions(`
        a / b; a / 3; a / 3 * 1000000000; a / 3 / 3 * 100000000000000000000; d / 7; a / d * 1000000000000000000; a / 3 = 2.3333; a / 3 * 3 = a; a / 3 > 2.3333
        a / 3 in (2.3333, 1); a / 3 between 2.3333 and 2.3333; case a / 3 when 2.3333 then 1 else 0 end; a / 3 = 2.3333e0; floor(a / 3 * 3); a / 8 / 8
        round(a / 3, 2); round(a / 3 * 100, 2); round(a / 3, 12); round(ifnull(a / b, 0), 2); coalesce(a / 3, 0) * 1000000; concat(a / 3); cast(a / 3 as decimal(20, 10))
        round(a, -1); round(f, 1); truncate(d, 1); truncate(f, 0); floor(d); ceil(d); ceiling(f); pow(a, 2); 1e1 + a; a / 3e0
        cast(d as signed); cast(f as signed); cast(d as decimal(2, 2)); cast(d as decimal); convert(d, char); cast(a as double); cast('12x' as signed)`),
    ],
    text: [
      'exact',
      expressions(`
        char_length(s); lcase(s); ucase(s); left(s, 2); right(s, 2); left(s, b); right(s, b); substring(s, -2); substring(s, -9); substr(s, b, 2); mid(s, 2, b)
        substring(s from 2 for 1); trim(leading 'A' from s); trim(trailing from s); instr(c, 'b'); locate('b', c); position('b' in c); concat(d, dt, e); a like '7%'
        json_object('a', a, 's', s); json_array(a, s)`),
    ],
    dates: [
      'exact',
      expressions(`
        date_add(dt, interval 1 day); date_sub(dt, interval 1 month); dt + interval b year; interval 1 week + dt; dt - interval 1 + 1 quarter; dt + interval 1 hour
        ts + interval '90' minute; ts + interval 1 month; adddate(dt, 3); subdate(dt, interval 1 day); timestampadd(day, a, dt); date_add('2020-01-31', interval 1 month) = '2020-02-29'
        datediff(dt, '2020-01-01'); datediff(ts, dt); to_days(dt); timestampdiff(day, dt, ts); timestampdiff(week, '2019-01-01', dt); timestampdiff(month, dt, '2020-02-29'); timestampdiff(year, dt, '2018-01-31')
        year(dt); quarter(dt); month(ts); day(dt); dayofmonth(dt); dayofyear(dt); dayofweek(dt); weekday(dt); hour(ts); minute(ts); second(ts); extract(year_month from dt); extract(day from ts)
        date(ts); last_day(dt); date_format(dt, '%Y-%m'); date_format(ts, '%d/%m/%y'); date_format(dt, '%Y-%m-%d'); left(dt, 7); dt like '2020%'; cast(ts as date); cast(dt as datetime)
        dt = '2020/1/31'; dt = '20200131'; dt = 20200131; dt < ts; dt > 'abc'; dt > 2020; dt < '2020-02-30'; dt > '2020-01-00'; dt between '2020-01' and '2020-12-31'; dt = date '2020-01-31'
        dt + 1; dt - dt; ts + 0; dt = dt + 1; dt + interval 1 day = dt + 1; dt < dt + 1; dt - 1 < dt; coalesce(dt, '2000-01-01'); tm > '12:00:00'; datediff(dt, 'abc')
        now(); curdate(); current_date - interval 1 day; current_timestamp > ts; unix_timestamp(); curtime()`),
    ],
    queries: [
      'exact',
      lines(`
        select k, v from p group by k
        select v, count(*) from p where id > 9
        select v as k, count(*) as n from p group by k
        select k, sum(v) as total from p group by k having total > 20 order by total
        (select id from p order by id limit 3) order by id desc limit 1
        select v from p having v > 10
        select v + 1 as x from p group by id having sum(x) > 11
        select k, sum(v) as total, rank() over (order by total) as r from p group by k
        select id as x, (select x + 1) as y from p
        select distinct k from p order by v
        select k from p group by k limit 2
        select k, v, count(*) from p group by k, v with rollup
        select count(*) from p where id > 9 group by k with rollup
        select count(distinct k, v), sum(v > 10), avg(distinct v), max(v > 10) from p
        select sum(v / 3) * 1000000 as x, avg(id / 3) as y from p
        select k, sum(v / 3) * 1000000 as x, avg(id) / 7 as y from p group by k
        select x * 1000000 as y from (select id / 3 as x from p) s
        select x * 1000000 as y from (select distinct id / 3 as x from p) s
        select x * 1000000 as y from (select sum(id) / 3 as x from p) s
        select (select sum(id) / 3 from p) * 1000000 as y
        select x * 1000000 as y from (select id / 3 as x from p limit 9) s
        select id / 3 as x from p union select 0.3333
        select max(e), min(e), group_concat(distinct s order by s desc separator '|') as x from t
        select e from t order by e
        select k, group_concat(id, '-', v order by 1 desc) as x, json_arrayagg(v order by id) as y from p group by k
        select p.id from p join q join u on u.id = p.id and u.id = q.k
        select p.id from p join q right join u on u.id = p.id + q.k
        select * from p straight_join q using (k)
        select w from p full join q using (k)
        select sql_no_cache ID 'the id' from p use index (primary) order by id limit 1, 2 lock in share mode
        with recursive c (n) as (select 1.0 union all select n + 0.76 from c where n < 2) select * from c
        select p.id, u.id from p left join (q, u) on q.k = p.k and u.id = q.k
        select 1 as one from dual
        select coalesce(x, 1) + 1 as y from (select null as x) s`),
    ],
    writes: [
      'exact',
      lines(`
        update u join q on q.k = u.id set u.n = q.w + 1 where q.w is not null
        update q, p set w = v where q.k = p.id
        update u set n = n + 1 order by id desc limit 2
        update w set amount = amount / 7, e = 'Y', dt = '2020-01-02'
        update w set amount = amount * 1000
        update w set amount = 1 where id = '1'
        delete from w where id = ''
        update w set amount = 1 / (id - 1)
        insert ignore into q values (1 div 0, 1)
        delete from q where k / 0 is null
        update w set name = concat(name, 'cd')
        delete u from u join q on q.k = u.id
        delete from u using u join q on q.k = u.id
        delete from u order by n desc limit 1
        insert into w (id) values (2)
        insert into u set id = 4, n = 1.5
        insert ignore into u values (1, 5, 5), (4, 20, 5), (5, 50, 5), (6, 50, 6)
        insert into u values (1, 20, 5) on duplicate key update n = n + values(n)
        insert into u values (4, 40, 5), (4, 41, 6) on duplicate key update n = n + values(n), code = n
        insert into u (id, n, code) values (4, 1.5, n + id)
        update ignore h set code = 10 where id = 2
        update ignore h set id = 1 where id = 2
        update ignore h set id = 2 where id = 2
        update ignore h set id = 9 where id = 2
        replace into u values (1, 20, 5)`),
    ],
    weeks: [
      'exact',
      ['2019-12-29', '2019-12-30', '2021-01-01', '2023-01-01', '2024-12-31', '2026-01-03'].flatMap((day) =>
        [0, 1, 2, 3, 4, 5, 6, 7].map(
          (mode) => `select week('${day}', ${mode}) as w, yearweek('${day}', ${mode}) as y, weekofyear('${day}') as i`,
        ),
      ),
    ],
    'unsigned numbers': [
      'exact',
      expressions(`
        cast(a as unsigned); cast(cast(a as unsigned) as signed); cast(id as unsigned) - 2; cast(id as unsigned) + b; cast(id as unsigned) * -1
        -cast(id as unsigned); cast(id as unsigned) % 2 - 1; abs(cast(id as unsigned)) - 2; coalesce(cast(id as unsigned), 0) - 2; cast(id as unsigned) - 2.0`),
    ],
    'unknown functions': [
      'approximate',
      expressions(`
        length(s); s regexp '^a'; s not rlike 'b'; s + 1; s = 0; a & 1; a | b << 1; substring_index(s, 'b', 1); instr(s, 'B'); week(dt, b); date_format(dt, '%M')
        sqrt(a); round(d, b); trim('ab' from s); datediff(s, dt); json_extract('{"a":1}', '$.a')`),
    ],
    'text as a number in a write, which may fail': [
      'approximate',
      ["update w set amount = 1 where id = ''", "update q set w = '2x' + 1"],
    ],
    invalid: [
      'invalid',
      [
        ...INVALID,
        ...lines(`
          select k from p group by k having v > 1
          select id as x from p where x > 1
          select id as x, x from p
          select * from (select * from p, q) s
          select * from p full outer join q using (k)
          select * from p left join q
          select * from p, p
          select id::text from p
          select date_add(dt, 1) from t`),
      ],
    ],
    unsupported: [
      'unsupported',
      lines(`
        select rand()
        select @n := 1
        select k from p group by k desc
        select dt + interval '1:1' hour_minute from t
        update ignore h set id = 1
        update u, q set n = 1, q.w = 2
        update u, q set n = 1, w = 2
        delete u, q from u, q`),
    ],
  },
)
