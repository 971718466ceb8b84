import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { sideOf } from '../../src/commands/compare/live-query.js'
import { lowerSides } from '../../src/engine/bind/index.js'
import { Encoder, NO_TABLES, valueOfCell } from '../../src/engine/encode/index.js'
import { valueToJson } from '../../src/engine/replay/index.js'
import { DRIVERS } from '../../src/sql/drivers/drivers.js'
import { returnedType, type ReturnedType } from '../../src/sql/drivers/returned.js'
import { loadParser, lowerStatement } from '../../src/sql/index.js'
import { readSchema } from '../../src/sql/schema/index.js'
import { REAL_DRIVERS, type Session } from './real-drivers.js'

await loadParser()

const list = (text: string): string[] => text.trim().split(/\s*;\s*/)

const TABLES = {
  postgres: list(`create type mood as enum ('low', 'high');
    create table t (s smallint, i integer, b bigint, n numeric(8, 2), f double precision, r real, x text, flag boolean,
      d date, ts timestamp, tz timestamptz, tm time, iv interval, j jsonb, u uuid, m mood);
    insert into t values (1, 2, 3, 4.5, 1.5, 0.5, 'abc', true, '2020-01-02', '2020-01-02 03:04', '2020-01-02 03:04',
      '03:04', '1 day', '{"a": 1}', '00000000-0000-0000-0000-000000000001', 'low')`),
  mysql: list(`create table t (s smallint, i integer, b bigint, n decimal(8, 2), f double, r float, x varchar(9),
      flag boolean, d date, ts datetime, tm time, j json, m enum('low', 'high'));
    insert into t values (1, 2, 3, 4.5, 1.5, 0.5, 'abc', true, '2020-01-02', '2020-01-02 03:04', '03:04', '{"a": 1}', 'low')`),
  sqlite: list(`create table t (s smallint, i integer, b bigint, n numeric(8, 2), f real, r float, x text, flag boolean,
      d date, ts datetime, tm time, j json, m text);
    insert into t values (1, 2, 3, 4.5, 1.5, 0.5, 'abc', true, '2020-01-02', '2020-01-02 03:04', '03:04', '{"a": 1}', 'low')`),
}

const EVERYWHERE =
  list(`s; i; b; n; f; r; x; flag; d; ts; tm; j; m; 1; 3000000000; 1.50; i + 1; i + b; i * n; n * n; n + 1;
  i / 2; i % 2; -s; f + i; i > 1; count(*); sum(s); sum(i); sum(b); sum(n); sum(f); avg(i); avg(f); min(i); max(b); max(n);
  max(d); coalesce(i, 0); coalesce(i, b); coalesce(sum(i), 0); coalesce(n, 0); case when flag then 1 else 0 end;
  sum(case when flag then 1 else 0 end); length(x); abs(i); round(n); round(n, 1); round(f); round(i); nullif(i, 0);
  row_number() over (); rank() over (order by i); sum(i) over (); (select count(*) from t); exists (select 1 from t)`)

const COLUMNS = {
  postgres:
    list(`tz; iv; u; count(*)::int; i::bigint; i::numeric; n::int; n::numeric(9, 4); d - d; ts - ts; d + 1; floor(n);
    floor(i); ceil(f); extract(year from d); date_part('year', d); date_trunc('day', ts); position('b' in x); sign(i);
    greatest(i, b); array_agg(i); array_agg(b); array_agg(n); array_agg(x); array_agg(tz); array_agg(d); array_agg(u);
    array_agg(m); array_agg(flag); array_agg(j); json_agg(i); j ->> 'a'; bool_or(flag); flag::int; ntile(2) over ()`),
  mysql:
    list(`cast(n as signed); cast(i as decimal(9, 3)); cast(i as char); cast(ts as date); i div 2; floor(n); ceil(n);
    floor(f); year(d); datediff(d, d); d + interval 1 day; sum(flag); sum(i > 1); if(flag, 1, 0); json_object('a', i);
    json_arrayagg(i); group_concat(x); sign(n); greatest(i, n); truncate(n, 1); cast(sum(i) as signed)`),
  sqlite: list(`cast(n as integer); cast(i as text); total(i); json_object('a', i); json_group_array(i); date(d)`),
}

const DAY_AT_TEN = new Date('2020-01-02T10:00:00Z')

/** Each is an expression with one parameter, and the values to try for it. */
const PARAMETERS: Record<keyof typeof TABLES, [string, unknown[]][]> = {
  postgres: [
    ['2 > ?', [1, 1.5, true, 1n, 3_000_000_000, '1', null, undefined, [1]]],
    ['2.5 > ?', [1, 2.75, 3_000_000_000, true]],
    ['7 / ?', [2, 2n, -2]],
    ['1 in (?)', [1, [1], []]],
    ['1 = any(?)', [[1], [2, 3], []]],
    ["'a' in (?)", [['a']]],
    ["?::jsonb = '{}'", [[], {}, '{}', [1]]],
    ["?::jsonb = '[1]'", [[1], '[1]']],
    [`?::jsonb = '{"a":1,"b":2}'`, [{ b: 2, a: 1 }]],
    ['?::text', [1.5, true, { a: 1 }, 12345678901234567890n]],
    ["date '2020-01-02' >= ?", [DAY_AT_TEN]],
    ["timestamp '2020-01-02 09:00' >= ?", [DAY_AT_TEN]],
    ['true = ?', [true, 1, 0]],
  ],
  mysql: [
    ['2 > ?', [1, 1.5, true, 1n, '1', null, undefined]],
    ['7 / ?', [2, 2n, -2, 0.5]],
    ['1-?', [-1]],
    ['concat(?)', [1.5, true, 12345678901234567890n, ['a', 'b'], { a: 1 }]],
    ['1 in (?)', [1, [1], [2, 3], []]],
    ['(1, 2) in (?)', [[[1, 2]], [[2, 1]]]],
    ["date '2020-01-02' >= ?", [DAY_AT_TEN]],
  ],
  sqlite: [
    ['2 > ?', [1, 1.5, true, 1n, '1', null, undefined, DAY_AT_TEN, { a: 1 }]],
    ['7 / ?', [2, 2n, -2, 0.5]],
    ['(6 + ?) / 2', [1, 1n]],
    ['(7 % ?) / 2', [4, 4n]],
    ['coalesce(nullif(1, 1), ?) / 2', [1, 1n]],
    ["? || ''", [1, 1n]],
    ['1 in (?)', [1, [1]]],
  ],
}

function fits(value: unknown, type: ReturnedType | undefined): boolean {
  if (type?.kind === 'array') return Array.isArray(value) && value.every((element) => fits(element, type.element))
  if (type?.kind === 'Date') return value instanceof Date
  if (type?.kind === 'JSON') return typeof value === 'object'
  if (type?.kind === 'string' && type.places !== undefined)
    return typeof value === 'string' && (value.split('.')[1] ?? '').length === type.places
  return typeof value === type?.kind
}

for (const real of REAL_DRIVERS)
  describe.skipIf(!real.available)(real.name, () => {
    const { dialect } = real
    const driver = DRIVERS[real.name]
    const schema = readSchema({ dialect, files: [{ file: 'schema', text: TABLES[dialect].slice(0, -1).join(';') }] })
    let session: Session
    const valueOf = (sql: string, parameters?: unknown[]): Promise<unknown> =>
      session.query(sql, parameters).then(
        ([row]) => row?.x,
        () => 'an error',
      )

    beforeAll(async () => {
      session = await real.open()
      for (const statement of TABLES[dialect]) await session.query(statement)
    })
    afterAll(() => session.close())

    it.each([...EVERYWHERE, ...COLUMNS[dialect]])('returns %s as the table says', async (expression) => {
      const sql = `select ${expression} as x from t`
      const type = lowerStatement(sql, schema).query?.outputs[0]?.type
      const [row] = await session.query(sql)
      const returned = type && returnedType(type, driver)
      expect(fits(row?.x, returned), `${JSON.stringify(row?.x)} is no ${JSON.stringify(returned)}`).toBe(true)
    })

    const calls = PARAMETERS[dialect].flatMap(([text, values]) => values.map((value) => ({ text, value })))
    it.each(calls)('sends $value in $text as the table says', async ({ text, value }) => {
      vi.stubEnv('TZ', 'UTC')
      const sql = `select ${dialect === 'postgres' ? text.replace('?', '$$1') : text} as x`
      const side = sideOf({ sql, parameters: [value] }, 'the query', dialect)
      const run = lowerSides([side], [], schema, driver).runs[0]?.[0]
      if (!run?.template || run.problem) throw new Error(run?.problem?.message)
      const encoder = new Encoder(NO_TABLES)
      const evaluate = (node: typeof run.when) => valueOfCell(encoder.expression(node, undefined))
      const sent = await valueOf(sql, [value])

      const unsendable = run.unsendable.find(({ when }) => evaluate(when) === true)
      if (unsendable) {
        const isRefused = driver.cannotSend[unsendable.kind] === 'refuses'
        expect(sent).toBe(isRefused ? 'an error' : '[object Object]')
        return
      }
      expect(await valueOf(run.template.render({ value: evaluate, input: () => undefined }))).toEqual(sent)
      expect(evaluate(run.fails) === true).toBe(sent === 'an error')

      const relation = run.statement.query?.relation
      const type = run.statement.query?.outputs[0]?.type
      const output = relation && type && { kind: 'scalar' as const, relation, type }
      const modelled = output && sent !== 'an error' ? evaluate(output) : undefined
      // A value that the model leaves open cannot be wrong.
      if (modelled === undefined || !output) return
      const shown = valueToJson(modelled, output.type)
      expect(shown === null || output.type.kind === 'text' ? shown : Number(shown)).toBe(
        sent === null || output.type.kind === 'text' ? sent : Number(sent),
      )
    })
  })
