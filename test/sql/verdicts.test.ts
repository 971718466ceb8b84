// Pairs that an engine tells apart, or cannot, for a reason that is easy to miss.
import { describe, expect, it } from 'vitest'
import type { Dialect } from '../../src/core/dialect.js'
import { verifier } from '../engine/verify/support.js'
import { cacheDirectory, lines } from './engines.js'

const TABLES = `create table t (id integer primary key, a int, b int, s varchar(20), d date);
  create table u (id integer primary key, a int);`

/** `doubted` is for what is only approximated: any verdict but a pass or `invalid`. */
const VERDICTS = {
  passes: ['checked', 'proved'],
  refuted: ['refuted'],
  doubted: ['refuted', 'unknown', 'unsupported'],
  unsupported: ['unsupported'],
}

/** A side that starts with `where` filters `t`, and one that starts with no keyword is a value of `t`'s rows. */
function query(side: string): string {
  if (side.startsWith('where ')) return `select id from t ${side}`
  return /^(select|with|insert) /.test(side) ? side : `select ${side} from t`
}

/** Each line is `before => after`. A pair that differs must also get past the prover. */
function pairs(dialect: Dialect, ddl: string, lists: Partial<Record<keyof typeof VERDICTS, string>>) {
  const { verify } = verifier(dialect, TABLES + ddl)
  describe(dialect, () => {
    for (const [expectation, verdicts] of Object.entries(VERDICTS)) {
      const list = Object.entries(lists).find(([key]) => key === expectation)?.[1] ?? ''
      for (const line of lines(list)) {
        it(`${expectation}: ${line}`, async () => {
          const [before = '', after = before] = line.split(' => ').map(query)
          const { verdict, reason } = await verify(
            before,
            after,
            {},
            { prove: expectation !== 'passes', bound: 2, cacheDirectory },
          )
          expect(verdicts, reason).toContain(verdict)
        })
      }
    }
  })
}

const ORDERED = `
  select id from (select * from t order by id) q limit 1 => select id from (select * from t order by id desc) q limit 1
  with q as (select * from t order by id desc) select id from (select * from q) r limit 1 => select id from t limit 1`

pairs(
  'postgres',
  `create schema z; create table z.t (id int primary key, a int);
  create domain positive as int check (value > 0);
  create function next_key(int) returns int as 'select $1' language sql;
  create function round(float8, int) returns numeric as 'select 0' language sql immutable;
  create function concat(varchar, varchar) returns text as 'select $1 || $2' language sql immutable;`,
  {
    passes: `
      select id from (select * from t order by a) q => id
      select z.t.a from public.t join z.t on z.t.id = public.t.id => select a from z.t where id in (select id from t)
      where round(a::float8, 1) = 1 and b = 1 => where b = 1 and round(a::float8, 1) = 1
      where gcd(a, b) % 2 = 0 => where 0 = gcd(a, b) % 2
      where s::interval > interval '1 month' => where s::interval > interval '30 days'
      where a > 0 and sqrt(a) > 2 => where a >= 1 and sqrt(a) > 2`,
    refuted: `${ORDERED}
      where exists (select from z.t where z.t.id = public.t.id) => where exists (select from z.t)
      where a is not null => where sqrt(a) is not null
      where a >= 0 => where case when a >= 0 then ln(a) is not null end`,
    doubted: `
      a => a::positive
      a::numeric(4, -1) => a::numeric(4)
      select to_json(array_agg(q)) from (select a as x from t) q => select to_json(array_agg(q)) from (select a as y from t) q
      concat(s, s) => coalesce(s || s, '')
      where s is not null => where s::jsonb is not null
      where s is not null => where to_date(s, 'YYYY') is not null
      d + coalesce(s::interval, interval '1 month') => d + coalesce(s::interval, interval '30 days')`,
    unsupported: `
      d + '1'::interval day => d + '1'::interval
      select count(*) from (select st_union(s) from t) q => count(*)
      select count(*) from (select pg_ls_dir('.') from t) q => count(*)
      select count(*) from (select extensions.unnest(array[1, 2]) from t) q => count(*)
      count(distinct nanoid()) <= 1 => select true
      insert into u (id) values (next_key(1)) on conflict do nothing => insert into u (id) values (next_key(1))
      lag(a) ignore nulls over (order by id)
      json_value(s, '$.a' default 1 on error)
      select * from t join u using (id) as j
      select * from rows from (generate_series(1, 2), generate_series(1, 3))`,
  },
)

pairs('mysql', 'use shop; create table v (s varchar(9) collate utf8mb4_bin);', {
  passes: `
    select s from shop.v => select s from v
    select s from v where s = 'a' => select s from v where s = 'a '`,
  refuted: `
    select s from v where s = 'a' => select 'a' from v where s = 'a'
    select s from v where s = 'a' => select s from v where s = 'A'`,
  doubted: `
    upper(binary s) => upper(s)
    where s between 1 and '2' => where s >= 1 and s <= '2'
    where lpad(a, 3, '0') = '007' => where lpad(a, 3, '0') = '7'
    where substring_index(d, '-', 1) = '2020' => where substring_index(d, '-', 1) = '2021'
    group_concat(a order by id desc) => select group_concat(a) from (select * from t order by id desc) q`,
  unsupported: `
    id => select id from other.t
    s sounds like 'a'
    select * from (t, u)
    group_concat(a limit 2)`,
})

pairs('sqlite', 'create table v (id integer primary key, s text collate nocase);', {
  passes: `
    id => select id from main.t
    where d >= '2020' => where d is not null
    select id from v where +s = 'a' => select id from v where s = 'a'`,
  refuted: `${ORDERED}
    where d < '2021' => where +d < '2021'
    where '1' = a or '1' = b => where '1' in (a, b)
    where a = '1' => where likely(a) = '1'
    select id from v where s = 'a' => select id from v where 'a' in (s, s)
    select id from v where s = 'a' => select id from v where (select s) = 'a'
    select id from v where s = 'a' => select id from v where +s || '' = 'a'
    max(a) over (partition by id) = 1 => first_value(a) over (partition by id) = '1'
    with r(n, p) as (select 1, null union all select n + 1, 'x' from r where n < 2) select p from r => select null union all select null`,
  unsupported: `
    id => select id from other.t
    insert or fail into u (id) values (1)
    select * from t cross join u on t.id = u.id`,
})
