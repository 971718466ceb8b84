import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { BIGINT, BOOLEAN, TEXT } from '../../../src/core/algebra/type.js'
import { functionSql, type FunctionTable } from '../../../src/engine/replay/function-sql.js'
import { closeEngines, replay } from '../../../src/engine/replay/replay.js'
import { setupSql } from '../../../src/engine/replay/setup-sql.js'
import type { Dialect } from '../../../src/core/dialect.js'
import { database, load, mysqlUrl, run as runWith } from './support.js'

const cacheDirectory = mkdtempSync(join(tmpdir(), 'verieql-replay-'))
const run: typeof runWith = (request, options) => runWith(request, { cacheDirectory, ...options })

afterAll(async () => {
  await closeEngines()
  rmSync(cacheDirectory, { recursive: true })
})

const SERIAL = { postgres: 'serial', sqlite: 'integer', mysql: 'int AUTO_INCREMENT' }
const DIALECTS: Dialect[] = ['postgres', 'sqlite', 'mysql']

for (const dialect of DIALECTS) {
  const skipped = dialect === 'mysql' && !mysqlUrl
  describe.skipIf(skipped)(skipped ? 'mysql (needs VERIEQL_MYSQL_URL)' : dialect, { timeout: 120_000 }, () => {
    const notes = load(
      dialect,
      `CREATE TABLE notes (id ${SERIAL[dialect]} PRIMARY KEY, body varchar(40), size bigint CHECK (size > 0));
       INSERT INTO notes (id) VALUES (77);`,
    )
    const withRows = (...rows: Record<string, string | number>[]) => ({
      ...notes,
      setupSql: setupSql(notes.schema, database({ notes: rows })),
    })

    test('each statement gets its own copy of the data, without the rows that migrations insert', async () => {
      const insert = "INSERT INTO notes (body) VALUES ('new')"
      const statements = ['DELETE FROM notes', insert, insert, 'SELECT nothing_here FROM notes']
      const added = [
        [1, 'old', null],
        [2, 'new', null],
      ]
      expect(await run({ ...withRows({ id: 1, body: 'old' }), statements, readTables: ['notes'] })).toMatchObject([
        [],
        added,
        added,
        { rejected: true },
      ])
    })

    test('text stays text, an id of 0 stays 0, and numbers keep every digit', async () => {
      const body = "'); -- \\' \"é😀\n\u001b[0m %_ $1 ?"
      const statements = ['SELECT id, body, size + 9007199254740992 FROM notes']
      expect(await run({ ...withRows({ id: 0, body, size: 1 }), statements })).toEqual([
        [[0, body, '9007199254740993']],
      ])
    })

    test('the real constraints are enforced', async () => {
      await expect(run({ ...withRows({ id: 1, size: -1 }), statements: [] })).rejects.toThrow(/constraint/i)
    })

    test('a statement cannot end its transaction', async () => {
      const statements = ['DELETE FROM notes; COMMIT', 'DROP TABLE notes', 'SELECT count(*) FROM notes;']
      expect(await run({ ...withRows({ id: 1 }), statements })).toMatchObject([
        { unfinished: true },
        { unfinished: true },
        [[1]],
      ])
    })

    test('endless recursion is stopped, and the next statement still runs', async () => {
      const endless = 'WITH RECURSIVE t (n) AS (SELECT 1 UNION ALL SELECT n FROM t) SELECT count(*) FROM t'
      const outcomes = await run(
        { ...withRows({ id: 1 }), statements: [endless, 'SELECT id FROM notes'] },
        { statementSeconds: 1 },
      )
      expect(outcomes).toMatchObject([{ unfinished: true }, [[1]]])
    })

    test('the clock can be set, and is in UTC', async () => {
      const statements = ['SELECT CURRENT_TIMESTAMP']
      expect(await run({ ...withRows(), statements, now: 1_000_000_000_000_000 })).toEqual([[['2001-09-09 01:46:40']]])
    })

    test('rows may refer to each other in circles, but not to rows that are missing', async () => {
      const late = 'FOREIGN KEY (head) REFERENCES people (id)'
      const loaded = load(
        dialect,
        `CREATE TABLE teams (id int PRIMARY KEY, head int NOT NULL${dialect === 'sqlite' ? `, ${late}` : ''});
         CREATE TABLE people (id int PRIMARY KEY, team int NOT NULL, boss int, twice int GENERATED ALWAYS AS (id * 2) STORED,
           FOREIGN KEY (team) REFERENCES teams (id), FOREIGN KEY (boss) REFERENCES people (id));
         ${dialect === 'sqlite' ? '' : `ALTER TABLE teams ADD ${late};`}`,
      )
      const bossOfFirst = (boss: number) => {
        const people = [
          { id: 1, team: 5, boss, twice: 2 },
          { id: 2, team: 5, boss: 1, twice: 4 },
        ]
        const rows = database({ people, teams: [{ id: 5, head: 2 }] })
        return run({
          ...loaded,
          setupSql: setupSql(loaded.schema, rows),
          statements: ['SELECT sum(twice) FROM people'],
        })
      }
      expect(await bossOfFirst(2)).toEqual([[[6]]])
      await expect(bossOfFirst(3)).rejects.toThrow(/foreign key/i)
    })

    test('a generic function answers from its table', async () => {
      const entries = [
        { arguments: [1, "it's $$"], result: 7 },
        { arguments: [null, 'a'], result: null },
      ]
      const table: FunctionTable = {
        name: 'F1',
        argumentTypes: [BIGINT, TEXT],
        returns: BIGINT,
        entries,
        otherwise: -1,
      }
      const statements = ["SELECT F1(1, 'it''s $$'), F1(NULL, 'a'), F1(NULL, 'A')"]
      expect(await run({ ...notes, setupSql: functionSql(table, dialect), functions: [table], statements })).toEqual([
        [[7, null, -1]],
      ])
    })

    test('of a large schema, what the statements need is loaded', async () => {
      const filler = Array.from({ length: 50 }, (_, index) => `CREATE TABLE filler${index} (id int);`).join('\n')
      const large = load(
        dialect,
        `CREATE TABLE old (id int PRIMARY KEY); ${filler} ALTER TABLE old RENAME TO parents;
         CREATE TABLE children (parent int, FOREIGN KEY (parent) REFERENCES parents (id));
         CREATE UNIQUE INDEX only_child ON children (parent); CREATE VIEW family AS SELECT * FROM children;`,
      )
      const children = (count: number) => {
        const rows = database({ children: Array.from({ length: count }, () => ({ parent: 1 })), parents: [{ id: 1 }] })
        return run({ ...large, setupSql: setupSql(large.schema, rows), statements: ['SELECT * FROM family'] })
      }
      expect(await children(1)).toEqual([[[1]]])
      await expect(children(2)).rejects.toThrow(/unique|duplicate/i)
      expect(await run({ ...large, setupSql: '', statements: ['SELECT * FROM filler7'] })).toEqual([[]])
    })
  })
}

describe('only postgres', { timeout: 120_000 }, () => {
  test('JSON and arrays come back by their contents', async () => {
    const loaded = load(
      'postgres',
      `CREATE TYPE mood AS ENUM ('so so'); CREATE TABLE t (tags text[], docs jsonb[], grid int[], moods mood[])`,
    )
    const row = { tags: '["a,\\"b}","NULL",null]', docs: '[{"a":[1]},[2]]', grid: '[[1,2],[3,4]]', moods: '["so so"]' }
    const statements = [`SELECT *, '{"n": 0.10000000000000000001}'::json FROM t`]
    expect(await run({ ...loaded, setupSql: setupSql(loaded.schema, database({ t: [row] })), statements })).toEqual([
      [[...Object.values(row).map((json): unknown => JSON.parse(json)), { n: '0.10000000000000000001' }]],
    ])
  })

  test('a generic predicate takes a whole row, whatever its columns are called', async () => {
    const columns = [
      { name: 'a', type: BIGINT },
      { name: 'b', type: TEXT },
    ]
    const entries = [{ arguments: [1, null], result: true }]
    const table: FunctionTable = {
      name: 'B1',
      argumentTypes: [{ kind: 'row', columns }],
      returns: BOOLEAN,
      entries,
      otherwise: false,
    }
    const statements = ["SELECT B1(x) FROM (VALUES (1, NULL), (1, 'b')) AS x (c, d)"]
    expect(await run({ ...load('postgres', ''), setupSql: functionSql(table, 'postgres'), statements })).toEqual([
      [[true], [false]],
    ])
  })

  test('a dump loads with its extensions, and without the roles and extensions that are not there', async () => {
    const loaded = load(
      'postgres',
      `SELECT pg_catalog.set_config('search_path', '', false); CREATE EXTENSION citext WITH SCHEMA public; CREATE EXTENSION vector;
       CREATE SCHEMA app;
       CREATE TABLE app.users (id int GENERATED ALWAYS AS IDENTITY, token uuid DEFAULT uuid_generate_v7(), email public.citext, taste public.vector(3));
       ALTER TABLE app.users OWNER TO somebody; GRANT ALL ON app.users TO somebody;`,
    )
    const rows = database({ 'app.users': [{ id: 4, email: 'A', taste: '[1,2,3]' }] })
    const statements = [
      "SELECT id FROM app.users WHERE email = 'a'",
      'INSERT INTO app.users DEFAULT VALUES RETURNING id',
    ]
    expect(await run({ ...loaded, setupSql: setupSql(loaded.schema, rows, { forWrites: true }), statements })).toEqual([
      [[4]],
      [[5]],
    ])
  })

  test('a statement is not blamed for a function whose extension is missing', async () => {
    const request = {
      ...load('postgres', 'CREATE EXTENSION postgis'),
      setupSql: '',
      statements: ['SELECT st_point(1, 2)'],
    }
    expect(await run(request)).toMatchObject([
      { unfinished: true, error: expect.stringContaining('schema.sql:1') as string },
    ])
  })

  test('a damaged saved data directory is replaced, and the exit status is left alone', async () => {
    const request = { ...load('postgres', ''), setupSql: '', statements: ['SELECT 1'] }
    await run(request)
    process.exitCode = 3
    await closeEngines()
    expect(process.exitCode).toBe(3)
    process.exitCode = undefined
    const [saved = '', ...others] = readdirSync(cacheDirectory)
    expect([saved, others]).toEqual([expect.stringMatching(/^pglite-\d.*\.tar\.gz$/), []])
    writeFileSync(join(cacheDirectory, saved), 'damaged')
    expect(await run(request)).toEqual([[[1]]])
    expect(statSync(join(cacheDirectory, saved)).size).toBeGreaterThan(1000)
  })
})

test('MySQL has no engine without a server', async () => {
  expect(await replay({ ...load('mysql', ''), setupSql: '', statements: ['SELECT 1'] })).toEqual({ status: 'noEngine' })
})
