import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { at } from '../../src/core/algebra/lists.js'
import { Problem } from '../../src/core/problem.js'
import { replay } from '../../src/engine/replay/index.js'
import { closeVerifier } from '../../src/engine/verify/index.js'
import { loadParser, lowerStatement } from '../../src/sql/index.js'
import { readSchema } from '../../src/sql/schema/index.js'
import { lines } from './engines.js'

const ddl = `
  create table t (id bigint primary key, a int, s varchar(9) collate utf8mb4_general_ci, g varchar(9) collate utf8mb4_unicode_ci,
    b varchar(9) collate utf8mb4_bin, l varchar(9) charset latin1, m varchar(9) charset utf8mb3, d date, j json);
  create table v (id int primary key, a int);`

/** By the servers that accept them. What MySQL 8 does comes from its manual. */
const STATEMENTS = {
  neither: lines(`
    select a from t order by a nulls last
    select rank() over (order by a nulls first) from t
    select rank() over w from t window w as (order by a nulls first)
    select count(*) filter (where a > 1) from t
    select a::char from t
    select distinct on (a) a from t
    select a from t order by a offset 1
    select a from t limit all
    select a from t limit '1'
    select a from t limit (1)
    select a from t limit 1.0
    select a from t limit -1
    select a from t limit 1 offset 1 + 1
    select a from t offset 1 limit 1
    select a from t group by cube (a)
    select a from t group by grouping sets ((a), ())
    select a from t group by (a, id)
    select 1 from t group by ()
    select * from (select 1)
    select * from t x (a)
    select * from (t join v using (id)) x
    select * from unnest(1) x
    select a from t for no key update
    select sum(a) over (order by a groups 1 preceding) from t
    select count(distinct a) over () from t
    select group_concat(a) over () from t
    select sum(a order by a) from t
    select std(distinct a) from t
    select count(t.*) from t
    select count(a, id) from t
    select count(distinct (a, id)) from t
    select a between symmetric 1 and 2 from t
    select a <=> any (select a from v) from t
    select (a, id) > any (select a, id from v) from t
    select (a, id) is null from t
    select a in ((select a from v limit 1)) from t
    select a not in (select a from v union select a from v limit 1) from t
    select a > all (select a from v limit 1) from t
    select cast(a as numeric) from t
    select cast(a as text) from t
    select cast(a as timestamp) from t
    select cast(a as boolean) from t
    select s ilike 'a' from t
    select s similar to 'a' from t
    select d at time zone 'UTC' from t
    select a isnull from t where a notnull
    select a == 1 from t
    select a in () from t
    select array[1]
    select date_trunc('day', d) from t
    select string_agg(s, ',') from t
    select strpos(s, 'a') from t
    select trim(s, 'a') from t
    select ltrim(s, 'a') from t
    select greatest(a) from t
    select datediff(d) from t
    select extract(epoch from d) from t
    select substring(s for 1) from t
    select a, * from t
    select a as key from t
    select a from t order by a union select a from v
    select a from t union select a from v order by t.a
    with w as materialized (select 1 as x) select * from w
    with w as (select 1) insert into v select 1, 1
    with w as (delete from v returning a) select * from w
    update t set a = 1 returning a
    update t set a = v.a from v
    update t set (a, s) = (1, 2)
    delete from t using v where t.a = v.a
    delete t from t join v on t.a = v.a limit 1
    delete t from t join v on t.a = v.a returning t.a
    delete t from t join v on t.a = v.a where t.a in (select a from t)
    insert into v default values
    insert into v as x values (1, 1)
    insert or ignore into v values (1, 1)
    insert into v values (1, 1) on conflict do nothing
    select s = g from t
    select s like g from t
    select concat(s, g) = 'a' from t
    select lower(s) in (select lower(g) from t) from t
    select s from t union all select g from t
    select s collate utf8mb4_bin = s collate utf8mb4_general_ci from t
    select l collate utf8mb4_bin from t
    select l = '漢' from t
    select m = '😀' from t`),
  mariadb: lines(`
    select a from t order by a offset 1 rows
    select a from t order by a fetch first 1 rows with ties
    select * from (values (1, 2)) x
    select a as rank from t
    select cast(a as int), cast(a as varchar(3)) from t
    select nvl(a, 1) from t
    select json_arrayagg(a order by a) from t
    delete from t where a = 9 returning a
    insert into v values (1, 2) returning a
    update t join v on t.a = v.a set t.a = 1 limit 1
    update t set a = (select max(a) from t)
    delete from t where a in (select a from t)
    insert into v values (1, (select max(x.id) from v x))`),
  mysql8: lines(`
    select a from t group by a with rollup order by a
    select a, grouping(a) from t group by a with rollup
    select * from (select 1) x (a)
    select * from t, lateral (select t.a) x
    select (select y from (select t.a as y) x) from t
    select a from t for share
    select a from t for update of t
    select lag(a, 1, 0) over (order by a) from t
    select rank() over () from t
    select row_number() over (order by a rows 1 preceding) from t
    select json_arrayagg(a) over () from t
    select any_value(a) from t group by s
    select cast(a as json) from t
    select j->>'$.k' from t
    delete from t as x where x.a = 9
    with w as (select 1) delete from v`),
  both: lines(`
    select a from t order by a limit 1 offset 2
    select a from t limit 1, 2 for update skip locked
    select a in (select * from (select a from v limit 1) x), exists (select a from v limit 1) from t
    select min(distinct a) over (), ntile(2) over (), lag(a) over w from t window w as (order by a)
    select a as \`rank\`, cast(a as signed int), cast(a as decimal(3, 1)), cast(a as char(2)), cast(d as datetime(3)) from t
    select a from t group by (a) with rollup
    select count(distinct a, id), group_concat(distinct s order by s separator '-') from t
    select s = b, g = b, s = l, g = m, l = m, concat(s, g), s = g collate utf8mb4_general_ci, l = 'é', g = 'a' from t
    select t.a from t join v on v.id = t.id group by v.id
    select a from t union select a from v order by a + 1
    delete from t where a in (select a from (select distinct a from t) x)
    insert into v with w as (select 1 as x) select x, x from w
    insert into v values (1, 1) on duplicate key update a = 1`),
}

const sourceFor = (server?: 'mariadb' | 'mysql8') =>
  ({ dialect: 'mysql', connection: { server }, files: [{ file: 'schema.sql', text: ddl }] }) as const

function verdictOn(sql: string, server?: 'mariadb' | 'mysql8'): string {
  try {
    lowerStatement(sql, readSchema(sourceFor(server)))
    return 'accepted'
  } catch (error) {
    if (error instanceof Problem) return error.verdict
    throw error
  }
}

beforeAll(loadParser)
afterAll(closeVerifier)

describe.each(Object.entries(STATEMENTS))('statements for %s', (accepting, statements) => {
  const accepts = (server?: string) => accepting === 'both' || (server ? accepting === server : accepting !== 'neither')

  it.each(['mariadb', 'mysql8', undefined] as const)('are judged without a server, for %s', (server) => {
    expect(statements.filter((sql) => verdictOn(sql, server) !== (accepts(server) ? 'accepted' : 'invalid'))).toEqual(
      [],
    )
  })

  const mysqlUrl = process.env.VERIEQL_MYSQL_URL
  it.skipIf(!mysqlUrl)('are judged alike by MariaDB', async () => {
    const source = sourceFor('mariadb')
    const replayed = await replay({ source, schema: readSchema(source), setupSql: '', statements }, { mysqlUrl })
    if (replayed.status !== 'ran') throw new Error(JSON.stringify(replayed))
    expect(statements.filter((_, index) => 'error' in at(replayed.outcomes, index) === accepts('mariadb'))).toEqual([])
  })
})

it.each([
  ['-- MySQL dump 10.13  Distrib 8.0.36\n-- Server version\t8.0.36', 'mysql8'],
  ['-- MySQL dump 10.13  Distrib 8.0.36\n-- Server version\t5.5.5-10.11.6-MariaDB', 'mariadb'],
  ['create table a (x text collate utf8mb4_0900_ai_ci);', 'mysql8'],
  ['create table a (x text collate utf8mb4_uca1400_ai_ci);', 'mariadb'],
  ['create table a (x text);', undefined],
])('finds the server of %j', (text, server) => {
  expect(readSchema({ dialect: 'mysql', files: [{ file: 'schema.sql', text }] }).server).toBe(server)
})
