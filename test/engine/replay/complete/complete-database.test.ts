import { afterAll, beforeAll, expect, test } from 'vitest'
import { closeEngines, completeDatabase, setupSql } from '../../../../src/engine/replay/index.js'
import { loadParser } from '../../../../src/sql/index.js'
import { database, load, run } from '../support.js'

beforeAll(loadParser)
afterAll(closeEngines)

/** The completed rows, once SQLite has accepted them. */
async function complete(ddl: string, partial: Parameters<typeof database>[0]) {
  const loaded = load('sqlite', ddl)
  const completed = completeDatabase(loaded.schema, database(partial))
  if (!completed) return undefined
  await run({ ...loaded, setupSql: setupSql(loaded.schema, completed), statements: [] })
  return Object.fromEntries([...completed].map(([key, rows]) => [key, rows.map((row) => Object.fromEntries(row))]))
}

const SHOP = `
  CREATE TABLE countries (code text PRIMARY KEY NOT NULL CHECK (length(code) = 2));
  CREATE TABLE users (id integer PRIMARY KEY, email text NOT NULL UNIQUE, country text NOT NULL REFERENCES countries, bio text);
  CREATE TABLE orders (id integer PRIMARY KEY, buyer int NOT NULL REFERENCES users, gift_for int REFERENCES users,
    state text NOT NULL DEFAULT 'open');`

test('fills columns plainly, and creates only the parents that are required', async () => {
  expect(await complete(SHOP, { orders: [{ buyer: 7 }, {}] })).toEqual({
    orders: [
      { id: 1, buyer: 7, gift_for: null, state: 'open' },
      { id: 2, buyer: 7, gift_for: null, state: 'open' },
    ],
    users: [{ id: 7, email: 'a@example.com', country: 'aa', bio: null }],
    countries: [{ code: 'aa' }],
  })
})

test('never adds a row to a table that was given', async () => {
  expect(await complete(SHOP, { orders: [{}], users: [] })).toBeUndefined()
  expect(await complete(SHOP, { orders: [{ buyer: 2 }], users: [{ id: 1 }] })).toBeUndefined()
  const completed = await complete(SHOP, { users: [{ bio: 'x' }], orders: [{}, { buyer: 9 }] })
  expect(completed).toMatchObject({ users: [{ id: 9, bio: 'x' }], orders: [{ buyer: 9 }, { buyer: 9 }] })
})

test('satisfies checks that tie columns together', async () => {
  const ddl = `CREATE TABLE kinds (id integer PRIMARY KEY);
    CREATE TABLE events (kind text NOT NULL CHECK (kind IN ('talk', 'meal')), starts int NOT NULL, ends int NOT NULL CHECK (ends > starts),
      code text NOT NULL UNIQUE CHECK (code LIKE 'ev-%'), other int REFERENCES kinds, CHECK (kind <> 'talk' OR other IS NOT NULL))`
  expect(await complete(ddl, { events: [{ starts: 500, kind: 'talk' }, { ends: -3 }] })).toMatchObject({
    events: [
      { ends: 501, other: 1 },
      { kind: 'meal', other: null },
    ],
  })
  expect(await complete(ddl, { events: [{ starts: 2, ends: 1 }] })).toBeUndefined()
})

test('keeps keys apart, under their collation, through expressions and generated columns', async () => {
  const ddl = `CREATE TABLE seats (id integer PRIMARY KEY);
    CREATE TABLE t (name text COLLATE NOCASE NOT NULL UNIQUE, seat int NOT NULL UNIQUE REFERENCES seats, n int NOT NULL, half int AS (n / 2) UNIQUE)`
  const completed = await complete(ddl, { t: [{}, { name: 'A' }, {}] })
  expect(completed?.seats).toHaveLength(3)
})

test('text that the table reads as JSON is JSON, with the members that it requires', async () => {
  const ddl = `CREATE TABLE nodes (name text NOT NULL, attributes text NOT NULL, extra text NOT NULL CHECK (json_valid(extra)),
    type text NOT NULL AS (json_extract(attributes, '$.type')), parent text AS (attributes ->> 'parent'))`
  expect(await complete(ddl, { nodes: [{}] })).toMatchObject({
    nodes: [{ name: 'a', attributes: '{"type":"1"}', extra: '{}' }],
  })
})

test('closes circles of required references', async () => {
  const ddl = `CREATE TABLE a (b int NOT NULL REFERENCES b, id integer PRIMARY KEY, root int NOT NULL REFERENCES a);
    CREATE TABLE b (a int NOT NULL REFERENCES a, id integer PRIMARY KEY)`
  expect(await complete(ddl, { a: [{}] })).toEqual({ a: [{ b: 1, id: 1, root: 1 }], b: [{ a: 1, id: 1 }] })
})

test('handles the thousands of rows that a large count asks for', async () => {
  const completed = await complete(SHOP, { orders: Array.from({ length: 1500 }, (_, buyer) => ({ buyer })) })
  expect(completed?.users).toHaveLength(1500)
})
