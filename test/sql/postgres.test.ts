import { INVALID, LOGIC, OTHER_ROWS, OTHER_TABLES, QUERIES, WRITES } from './common-queries.js'
import { againstEngine, expressions, lines } from './engines.js'

const ddl = `
  create type mood as enum ('sad', 'ok', 'glad');
  create table t (id integer primary key, a integer, b integer, d numeric(10,2), f double precision, s varchar(20),
    c char(4), y boolean, e mood, dt date, ts timestamp, tz timestamptz, tm time, g uuid, j jsonb, tags text[]);
  create table w (id serial primary key, name varchar(3), amount numeric(4,1), twice numeric generated always as (amount * 2) stored);
  create unique index on w (lower(name)) where amount > 0;
  ${OTHER_TABLES}`

const rows = `
  insert into t values
    (1, 7, 2, 2.55, 2.5, 'Abc', 'ab', true, 'ok', '2020-01-31', '2020-01-31 10:20:30.5', '2020-02-29 23:59:59Z', '10:20:30',
      'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"a": 1}', '{a,b}'),
    (2, -7, 0, -1.50, -0.1, ' a%b ', 'abcd', false, 'sad', '2019-12-29', '1969-12-31 23:00:01', '2020-01-01 00:00Z', '23:59:00',
      '00000000-0000-0000-0000-000000000001', '[1]', '{}');
  insert into t (id, b, s) values (3, -2, ''), (4, 0, null);
  insert into w (id, name, amount) values (100, 'Ab', 1.5);
  ${OTHER_ROWS}`

againstEngine(
  { dialect: 'postgres', ddl, rows },
  {
    'shared expressions': ['exact', LOGIC],
    'shared queries': ['exact', QUERIES],
    'shared writes': ['exact', WRITES],
    operators: [
      'exact',
      expressions(`
        a is distinct from b; a is not distinct from b and y; a = 7 is distinct from y; y is unknown; a isnull; a notnull
        (a, b) is null; (a, b) is not null; (a, b) is distinct from (null, 0); a between symmetric 9 and b; y = a between 0 and 9
        y = s like 'A%'; not y is null; s || 'x' like 'Abcx'; s || a + 1; -a::numeric / 2; - 2 * a; a<-1; a / b; a % b; @ a
        a = any (array[7, b]); a <> all ('{7,8}'); a > all (select k from q); a < some (select w from q); s like any (array['A%', '%b '])
        a = any ('{}'::int[]); id in ((select k from q) union (select 2)); exists ((select 1) except (select id))
        greatest(a, b, 1); least(a, d); a = '7'; y = 't'; e > 'sad'; e::text; g = 'A0EEBC999C0B4EF8BB6D6BB9BD380A11'; (t).a; t is null`),
    ],
    numbers: [
      'exact',
      expressions(`
        d / 3; a / 3.0; d % 2; mod(a, 3); div(d, 2); floor(d); ceil(d); ceiling(f); trunc(d); trunc(d, 1); round(a, -1); round(a) / 2
        d::int; f::int; a::numeric / 2; d::numeric(3,1); d::float8; d::real; a::boolean; y::int; (a * 10000)::bigint; 1e2 + a; d::numeric(2,2)
        40000::smallint; '1.50'::numeric + a; f::real * a; 0x1e + a`),
    ],
    text: [
      'exact',
      expressions(`
        s || s; s || a; y || s; d::text; (d * d)::text; a::text; y::text; dt::text; g::text; s::varchar(2); c::text; c = 'ab '; c = s; c || 'x'
        length(s); length(c); char_length(s); left(s, 2); left(s, -1); right(s, 2); right(s, -1); left(s, b); right(s, b); strpos(s, 'b'); position('b' in s)
        substring(s from 2 for 2); substring(s for 2); substring(s from b); substr(s, 1, b); starts_with(s, 'A'); s ^@ ' '
        btrim(s, ' A'); trim(leading from s); trim(trailing 'c ' from s); trim(both from s); s ilike 'a%'; s not ilike 'a%'; s ~~ 'A%'; s !~~* 'a%'
        s like '%\\%%'; s collate "C" < 'a'; concat(y, d); text(a); E'a\\'b' || $$c$$`),
    ],
    dates: [
      'exact',
      expressions(`
        dt + 1; 1 + dt; dt - 31; dt - date '2020-01-01'; dt + interval '1 month'; ts - interval '1 year 2 mons 3 days 04:05:06'; tz + '36 hours'
        dt + interval '1' day; ts + a * interval '1 day'; ts + interval '1 month' * b; ts + -interval '1.5 weeks'; tz - ts; tz - ts > interval '1 month'
        tm + interval '2 min'; tm - time '01:00'; dt + tm; ts + (interval '1 month' + interval '1 day'); dt < ts; tz > '2020-01-01 01:00+02'; dt = '2020-01-31'
        ts::date; dt::timestamp; ts::time; ts::timestamp(0); tz at time zone 'UTC'; timezone('utc', ts); date(tz); to_timestamp(a)
        extract(year from dt); extract(month from ts); extract(day from tz); extract(dow from dt); extract(isodow from dt); extract(doy from dt); extract(quarter from dt)
        extract(hour from ts); extract(minute from tm); extract(second from ts); extract(epoch from ts); extract(epoch from dt); extract(epoch from tz - ts); date_part('hour', dt)
        date_trunc('year', ts); date_trunc('quarter', tz); date_trunc('month', dt); date_trunc('week', dt); date_trunc('day', ts); date_trunc('hour', ts)
        now(); current_timestamp; current_date - 1; localtimestamp; localtime; 'tomorrow'::date; now() - interval '1 day' < tz`),
    ],
    json: [
      'exact',
      [
        ...expressions(`
          to_json(a); to_jsonb(s); json_build_object('a', a, 's', s); jsonb_build_array(a, y, null); j = '{"a":1}'; array[a, b]; array[s, 'x']::text[]
          (select coalesce(json_agg(agg), '[]') from (select id, v from p where k = t.id order by id desc) as agg)
          (select to_json(obj) from (select v as "Value" from p where p.id = t.id) as obj); array(select v from p where k = t.id order by id)`),
        ...lines(`
          select p.id, to_json(q) as q, to_json(q.*) as r from p left join q using (k)
          select count(q), count(q.*) from p left join q using (k)
          select k, array_agg(v order by id desc), jsonb_agg(distinct v) filter (where v > 10), string_agg(id::text, ', ' order by id) from p group by k`),
      ],
    ],
    queries: [
      'exact',
      lines(`
        select * from p full join q using (k)
        select * from p, lateral (select w from q where q.k = p.k limit 1) s
        select * from p left join lateral (select count(*) from q where q.k = p.k) s (n) on n > 0
        select * from p join q join u on u.id = q.k on q.k = p.k
        select j.w from (p join q using (k)) as j
        select * from public.p as x (a, b) for update of x skip locked
        select distinct on (k) k, v from p order by k, v desc nulls last
        select id from p order by v nulls first, id desc limit all offset 1
        select id from p order by v desc nulls last fetch first 1 row with ties
        (select id from p) order by v, id limit 2
        select k, v, count(*), grouping(k, v) from p group by rollup (k, v)
        select k, v, sum(id) from p group by cube (k, v) having grouping(k) = 0
        select k, v, 1 as one from p group by grouping sets ((k), (v, 3), ())
        select k, v from p group by id, grouping sets (rollup (k), v)
        select count(*) from p where false group by ()
        select bool_and(v > 10), bool_or(v > 10), every(k = 1), any_value(v), count(*) filter (where v > 10), sum(distinct v) from p
        select sum(d), avg(d), avg(f), sum(tz - ts), max(e), min(dt) from t
        select k from p intersect all select k from q
        select k from q except all select k from p where id = 1
        select e from t union select 'glad'
        values (1, 'a'), (2.5, null) order by 1 desc
        table q
        select from p
        select k, bit_and(w), bit_or(w) from q group by k
        select id, row(q.*) = (1, 5) as x from p, q where id = all (values (1)) and id in (values (1), (2))
        select x from p, abs(k - 2) as x
        select * from unnest(array[3, 4]) with ordinality as x (n, i)
        select n from generate_series(5, 1, -2) n
        select id, unnest(array[k, v]) from p
        select id, lag(v, 1, 0) over (w order by id), sum(v) over (order by v groups 1 preceding) from p window w as (partition by k)
        select id, count(*) over (order by dt range interval '40 days' preceding) from t
        with c as materialized (select id from p order by id limit 2) select * from c a, c b
        select a::text, 1::int, case when y then 1 end, coalesce(a, 1), trim(s), (select max(k) from q), exists (select), current_date from t`),
    ],
    writes: [
      'exact',
      lines(`
        update u set n = q.w from q where q.k = u.id returning u.id, n, q.w
        update u as x set (code, n) = (n, default) where x.id = 1
        update u set (code, n) = (select 5, 6) where id = 1
        update w set amount = amount + 0.25 returning twice
        update w set amount = amount * 1000
        update w set name = name || 'cd'
        update w set name = name || '   '
        delete from u using q where q.k = u.id
        delete from u using p where p.k = u.id and p.v = 10 returning p.v
        insert into u values (4, default, default)
        insert into u values (1, 5, 5), (4, 20, 5), (5, 50, 5), (6, 50, 6) on conflict do nothing returning id
        insert into u values (1, 5, 5), (4, 40, 5) on conflict (id) do update set n = u.n + excluded.n returning *
        insert into u values (1, 5, 5), (1, 6, 5) on conflict (id) do update set n = 1
        insert into u values (9, 10, 5) on conflict on constraint u_code_key do update set n = 0 where u.n > 1
        insert into u values (9, 10, 5) on conflict (id) do nothing
        insert into u values (1, 10, -5) on conflict (id) do nothing
        insert into u (id) select k + 2 from q where k is not null on conflict (id) do nothing
        insert into w values (7, 'aB', 2) on conflict (lower(name)) where amount > 0 do update set amount = excluded.amount
        with gone as (delete from q where k = 1 returning *) insert into p select 9, min(k), sum(w) from gone`),
    ],
    'unknown functions': [
      'approximate',
      expressions(`
        j ->> 'a'; j -> 'a' ->> 0 = 'x'; j @> '{"a":1}'; j ? 'a'; j || '{}'; j - 'a'; tags && array['a']; 'a' = any (tags); tags[1]; cardinality(tags) > 1
        (dt, dt) overlaps (ts, ts); s ~ '^a'; s !~* 'b'; s similar to 'A%'; to_tsvector('simple', s) @@ to_tsquery('simple', 'abc'); md5(s); power(a, 2); a ^ 2; a & 1; ts::text
        tz at time zone 'Europe/Paris'; extract(week from dt); to_char(ts, 'YYYY'); make_interval(days => a); ts + (a || ' days')::interval; tz < 'infinity'`),
    ],
    invalid: [
      'invalid',
      [
        ...INVALID,
        ...expressions(`
          a = s; a + s; a = 'x'; e = 'nope'; dt = '2020-02-30'; y and a; a = b = y; lower(a); round(f, 1); coalesce(a, s); dt + '1'; sum(s); y::date; "A"`),
        ...lines(`
          select v from p group by k
          select k from p group by k having v > 1
          select k, (select v) from p group by k
          select id from p order by count(*)
          select id as x from p where x > 1
          select id as x from p order by x + 1
          select distinct k from p order by v
          select distinct on (k) k from p order by v
          select id from p where k
          select * from p, p
          select * from p join q
          select * from p, (select p.id) s
          select * from p, q join u on u.id = p.id
          select id from p order by 'a'
          select k from p union select s from t
          select distinct to_json(k) from p
          update u set u.n = 1
          update w set twice = 1
          insert into u values (1) on conflict (n) do nothing
          insert into u values (1) on conflict (id) do update set n = n + 1`),
      ],
    ],
    unsupported: [
      'unsupported',
      lines(`
        select random()
        select id from p order by random() * id
        select * from only p
        select * from p tablesample system (50)
        select ctid from p
        select (p).* from p
        select sum(v) over (order by id rows 1 preceding exclude current row) from p
        select tags[1:2] from t
        select id from p order by id using >`),
    ],
  },
)
