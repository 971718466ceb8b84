import { PGlite } from '@electric-sql/pglite'
import fc from 'fast-check'
import { afterAll, expect, it } from 'vitest'
import type { Schema } from '../../../src/sql/catalog.js'
import { POSTGRES_MIGRATIONS, randomStatement } from './migrations.js'
import { read } from './support.js'

const engine = new PGlite()
afterAll(() => engine.close())

const OWN = `c.relnamespace::regnamespace::text not in ('pg_catalog', 'information_schema', 'pg_toast')`
const names = (numbers: string, table: string) => `(select string_agg(coalesce(attname, '?'), ',' order by place)
  from unnest(${numbers}) with ordinality as k (number, place)
  left join pg_attribute on attrelid = ${table} and attnum = number)`

const CATALOG = `
  select concat(c.oid::regclass, ' columns ', string_agg(attname || case when attnotnull then '!' else '' end, ',' order by attnum)) as fact
  from pg_class c left join pg_attribute on attrelid = c.oid and attnum > 0 and not attisdropped
  where ${OWN} and relkind = 'r' group by c.oid
  union all
  select concat_ws(' ', indrelid::regclass, case when indisprimary then 'primary' else 'unique' end, relname,
    ${names('(indkey::int2[])[0:indnkeyatts - 1]', 'indrelid')}, case when indpred is not null then 'partial' end)
  from pg_index join pg_class c on c.oid = indexrelid where ${OWN} and indisunique
  union all
  select concat_ws(' ', conrelid::regclass, conname, convalidated::text, case when contype = 'f' then concat_ws(' ',
    ${names('conkey', 'conrelid')}, confrelid::regclass, ${names('confkey', 'confrelid')}, (confdeltype in ('a', 'r'))::text) end)
  from pg_constraint join pg_class c on c.oid = conrelid where ${OWN} and contype in ('c', 'f')
  union all
  select 'view ' || c.oid::regclass from pg_class c where ${OWN} and relkind = 'v'
  union all
  select concat_ws(' ', enumtypid::regtype, string_agg(enumlabel, ',' order by enumsortorder)) from pg_enum group by enumtypid`

function catalog(schema: Schema): string[] {
  const tables = [...schema.tables].flatMap(([key, table]) => [
    [key, 'columns', table.columns.map((column) => column.name + (column.nullable ? '' : '!')).join()],
    ...table.uniques.map(({ primary, name, keys, where }) => [
      key,
      primary ? 'primary' : 'unique',
      name,
      keys.map((each) => ('column' in each ? each.column : '?')).join(),
      ...(where ? ['partial'] : []),
    ]),
    ...table.checks.map((check) => [key, check.name, check.validated]),
    ...table.foreignKeys.map((each) => [
      ...[key, each.name, each.validated, each.columns.join()],
      ...[each.parent, each.parentColumns.join(), each.restrictsDelete],
    ]),
  ])
  return [
    ...tables.map((parts) => parts.join(' ')),
    ...[...schema.views.keys()].map((key) => `view ${key}`),
    ...[...schema.types].flatMap(([key, type]) => (type.kind === 'enum' ? [`${key} ${type.labels.join()}`] : [])),
  ]
}

const realCatalog = async () => (await engine.query<{ fact: string }>(CATALOG)).rows.map((row) => row.fact).sort()
const rows = async (sql: string) => (await engine.query(sql)).rows.map((row) => JSON.stringify(row)).sort()

it("agrees with PostgreSQL's own catalog after every migration", async () => {
  for (const [index, step] of POSTGRES_MIGRATIONS.entries()) {
    await engine.exec(step)
    const schema = read('postgres', ...POSTGRES_MIGRATIONS.slice(0, index + 1))
    expect(catalog(schema).sort(), step).toEqual(await realCatalog())
    expect([schema.warnings, [...schema.unreadable]], step).toEqual([[], []])

    // The stored texts must still mean the same under today's names.
    for (const [key, view] of schema.views) expect(await rows(view.query), step).toEqual(await rows(`table ${key}`))
    for (const [key, table] of schema.tables) {
      for (const { condition } of table.checks)
        expect(await rows(`select from ${key} where not (${condition})`)).toEqual([])
      for (const { where } of table.uniques) if (where) await rows(`select from ${key} where ${where}`)
    }
  }
})

it('agrees with it after random statements too', async () => {
  const rounds = Number(process.env['VERIEQL_RUNS'] ?? 400) / 100
  let compared = 0
  for (let seed = 0; seed < rounds; seed++) {
    await engine.exec('drop schema public cascade; create schema public')
    const accepted: string[] = []
    for (const statement of fc.sample(randomStatement, { seed, numRuns: 120 })) {
      if (await engine.exec(statement).catch(() => undefined)) accepted.push(statement)
      else continue
      const script = accepted.join(';\n')
      expect(catalog(read('postgres', script)).sort(), script).toEqual(await realCatalog())
    }
    compared += accepted.length
  }
  expect(compared).toBeGreaterThan(10 * rounds)
})
