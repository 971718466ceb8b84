import { INVALID, LOGIC, OTHER_ROWS, OTHER_TABLES, QUERIES, WRITES } from './common-queries.js'
import { againstEngine, expressions, lines } from './engines.js'

const ddl = `
  create table t (id integer primary key, a integer, b integer, d numeric, f real, s text, c text collate nocase, dt date);
  create table w (id integer primary key, name text, amount real);
  ${OTHER_TABLES}`

const rows = `
  insert into t values (1, 7, 2, 2.5, 2.5, 'Abc', 'abc', '2020-01-31'), (2, -7, 0, -3, -0.1, ' a%b ', '7', '2019-12-29');
  insert into t (id, b, s) values (3, -2, ''), (4, 0, null);
  ${OTHER_ROWS}`

againstEngine(
  { dialect: 'sqlite', ddl, rows },
  {
    'shared expressions': ['exact', LOGIC],
    'shared queries': ['exact', QUERIES],
    'shared writes': ['exact', WRITES],
    operators: [
      'exact',
      expressions(`
        a == b; a is b; a is not b; a is 7; a is true; b is not false; a is distinct from b; a isnull; a notnull; a not null; a in (); a not in ()
        1 = b < 1; a is null < 1; b = 0 between 0 and 0; 2 * 1 || 2; -a || 'x'; a and b; not b; iif(b, a, f); ifnull(a, 0); max(a, b); min(a, f, 1); likely(a)
        a / b; a % b; a / 2.0; f % 2; d / 2; (d + 1) / 2; coalesce(f, 3) / 2; round(a) / 2; round(f, 1); a + '1.5x'; '3' / 2; 0x10 + a
        a = '7'; a + 0 = '7'; +a = '7'; a < 'x'; c = 7; c || '' = 7; 1 < 'a'; cast(a as text) = 7; cast(f as integer); cast(a as real) / 2; cast('12x' as integer); cast(f as numeric)
        c = 'ABC'; 'ABC' = c; s = c; c = s; lower(s) = c; c || '' = 'ABC'; s = 'ABC' collate nocase; c collate binary = 'ABC'; +c = 'ABC'; c in ('ABC', 'x'); dt > '2020-01-01'`),
    ],
    text: [
      'exact',
      expressions(`
        s || a; length(s); length(a); instr(s, 'b'); substr(s, -2); substr(s, -9, 8); substr(s, 3, -2); substr(s, b); substring(s, b, b); trim(s, 'A '); like('a%', s)
        s like '%\\%'; json_object('a', a, 's', s); json_array(a, s, a > 0)
        (select coalesce(json_group_array(json_object('id', "agg"."id")), '[]') from (select id from p where k = t.id order by id desc) as agg)`),
    ],
    queries: [
      'exact',
      lines(`
        select k, v from p group by k
        select k, id, max(v) from p group by k
        select id, min(v) from p
        select v + 1 as x from p where x > 11
        select k, sum(v) as total from p group by k having total > 20 and v > 0
        select * from p full join q using (k)
        select p.id from p, q join u on u.id = p.id
        select p.id from p left join q join u on u.id = p.id
        select total(v), total(null), count(*) filter (where v > 10), group_concat(id, '-' order by id desc) from p
        select max(c), json_group_array(a) filter (where id > 9) from t
        select s from t order by s collate nocase desc nulls first
        select c from t union select 'ABC'
        select (select id from p order by id desc) as x
        select id from p order by id limit -1 offset 2
        select rowid, ID, [k] from p
        select * from (select * from p, q)
        with c (n) as (select 1 union all select n + 1 from c where n < 3) select * from c
        select id, lag(v, 1, 0) over (order by id) as x from p
        with c as not materialized (select id from p) select * from c
        select *, -id as c from (select 1 as c) x, p order by c limit 1
        select s as x from t order by 1 collate nocase
        select p.id as x, v + 1 from p union select k, w from q order by v + 1 desc, p.id
        select id from p union select q.k from q order by k
        values (1, 'a'), (2, null)`),
    ],
    writes: [
      'exact',
      lines(`
        update u set n = q.w from q where q.k = u.id and q.w is not null returning id
        update u set (code, n) = (5, '6') where id = 1
        insert into w values (1, 5, 2) returning name, amount / 4 as x
        insert or ignore into u values (1, 5, 5), (4, 40, -1), (5, 50, null), (6, 50, 6)
        insert or replace into u values (1, 20, 5)
        insert into u values (4, 40, 5), (4, 41, 6) on conflict (id) do update set n = n + excluded.n returning n
        insert into u values (1, 5, 5) on conflict do nothing`),
    ],
    'unknown functions': [
      'approximate',
      expressions(`
        s glob 'A*'; s not glob 'A*'; s + 1; a = s; date(dt, '+1 day'); datetime('now'); current_timestamp; strftime('%Y', dt); julianday(dt); f || ''; a & 1
        coalesce(a, 'x'); json_extract('{"a":1}', '$.a') = a; '{"a":1}' ->> '$.a'; typeof(d)`),
    ],
    invalid: ['invalid', [...INVALID, 'select id::text from p', 'select id from p where id = any (select k from q)']],
    unsupported: [
      'unsupported',
      [
        'select random()',
        'select rowid from q',
        'select * from u join (p join q using (k))',
        'select * from sqlite_master',
      ],
    ],
  },
)
