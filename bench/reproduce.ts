// Reproduces every counterexample of a `verieql batch` run from the pair's DDL and the reported `setupSql` alone.
// It talks to the engines itself, so that a fault in the tool's own replay does not hide here too.
//   tsx bench/reproduce.ts CORPUS.jsonl RESULTS.jsonl      (MySQL pairs need VERIEQL_MYSQL_URL)
import { readFileSync } from 'node:fs'
import { PGlite } from '@electric-sql/pglite'
import initSqlJs from 'sql.js'
import type { Counterexample, Result } from '../src/core/pair/result.js'
import { neededDdl } from '../src/engine/replay/ddl.js'
import { datumToJson } from '../src/engine/replay/datum.js'
import { refuseDdl, refuseSetup, refuseStatement } from '../src/engine/replay/mysql/confine.js'
import { ScratchDatabase } from '../src/engine/replay/mysql/scratch.js'
import { readSchema, splitStatements } from '../src/sql/schema/index.js'
import type { Dialect } from '../src/core/dialect.js'
import { quoteName } from '../src/sql/syntax/literal.js'
import { tokenize } from '../src/sql/syntax/tokens.js'

interface CorpusPair {
  id: string
  dialect: Dialect
  schema: string
  before: string
  after: string
}

type Rows = unknown[][]
type RunSql = (sql: string) => Promise<Rows>
/** Runs `use` on a new database that holds the counterexample. */
type DirectEngine = <T>(pair: CorpusPair, setupSql: string, use: (query: RunSql) => Promise<T>) => Promise<T>

let pglite: PGlite | undefined

const postgres: DirectEngine = async ({ schema }, setupSql, use) => {
  const database = (pglite ??= await PGlite.create())
  await database.exec("BEGIN; SET TIME ZONE 'UTC'")
  try {
    await database.exec(schema)
    await database.exec(setupSql)
    return await use(async (sql) => (await database.query<unknown[]>(sql, [], { rowMode: 'array' })).rows)
  } finally {
    await database.exec('ROLLBACK')
  }
}

const sqlite: DirectEngine = async ({ schema }, setupSql, use) => {
  const options = { useOldExtensionFunctions: false, locateFile: undefined }
  const database = new (await initSqlJs(options)).Database()
  try {
    database.run(schema).run('PRAGMA foreign_keys = ON').run(setupSql)
    return await use((sql) => Promise.resolve(database.exec(sql)[0]?.values ?? []))
  } finally {
    database.close()
  }
}

/** The server may hold other data, so, as in replay, nothing may reach outside a scratch database. */
const mysql: DirectEngine = (pair, setupSql, use) => {
  const url = process.env.VERIEQL_MYSQL_URL
  if (!url) throw new Error('VERIEQL_MYSQL_URL is not set')
  return ScratchDatabase.use(url, async (scratch) => {
    const run = async (sql: string, refusal: string | undefined): Promise<Rows> => {
      if (refusal !== undefined) throw new Error(refusal)
      return (await scratch.run(sql)).rows.map((row) => row.map(datumToJson))
    }
    const source = { dialect: pair.dialect, files: [{ file: pair.id, text: pair.schema }] }
    for (const ddl of neededDdl({
      source,
      schema: readSchema(source),
      setupSql,
      statements: [pair.before, pair.after],
    }))
      await run(ddl.text, refuseDdl(ddl, scratch))
    for (const { text } of splitStatements(setupSql, 'mysql'))
      await run(text, await refuseSetup(tokenize(text, 'mysql'), scratch))
    return use(async (sql) => run(sql, await refuseStatement(tokenize(sql, 'mysql'), scratch)))
  })
}

const ENGINES: Record<Dialect, DirectEngine> = { postgres, sqlite, mysql }

/** Drivers return some numbers as text, with trailing zeros. */
function cellText(_: string, cell: unknown): unknown {
  const text = typeof cell === 'number' || typeof cell === 'bigint' ? String(cell) : cell
  return typeof text === 'string' && /^-?\d+\.\d+$/.test(text) ? text.replace(/\.?0+$/, '') : text
}

/** What the side returned and what it left in the tables, or its error. */
function observe(pair: CorpusPair, side: 'before' | 'after', example: Counterexample): Promise<string | Error> {
  const lines = (rows: Rows): string[] => rows.map((row) => JSON.stringify(row, cellText))
  const written = Object.keys({ ...example.before.tables, ...example.after.tables })
  return ENGINES[pair.dialect](pair, example.setupSql, async (query) => {
    try {
      const rows = lines(await query(pair[side]))
      const seen = [example.difference === 'order' ? rows : rows.sort()]
      for (const table of written)
        seen.push(lines(await query(`SELECT * FROM ${quoteName(table, pair.dialect)}`)).sort())
      return JSON.stringify(seen)
    } catch (error) {
      return new Error(String(error))
    }
  })
}

async function whyNotReproduced(
  pair: CorpusPair | undefined,
  example: Counterexample | undefined,
): Promise<string | undefined> {
  if (!pair || !example) return pair ? 'it has no counterexample' : 'it is not in the corpus'
  try {
    const [before, after] = [await observe(pair, 'before', example), await observe(pair, 'after', example)]
    if (before instanceof Error) return `before fails: ${before.message}`
    if (after instanceof Error) return example.after.error === undefined ? `after fails: ${after.message}` : undefined
    return before === after ? `both sides give ${before}` : undefined
  } catch (error) {
    return `the data could not be set up: ${String(error)}`
  }
}

function readLines<T>(path: string): T[] {
  const lines = readFileSync(path, 'utf8').split('\n')
  return lines.filter((line) => line.trim() !== '').map((line) => JSON.parse(line) as T)
}

const [corpusPath, resultsPath] = process.argv.slice(2)
if (corpusPath === undefined || resultsPath === undefined) {
  console.error('usage: tsx bench/reproduce.ts CORPUS.jsonl RESULTS.jsonl')
  process.exit(2)
}
const pairs = new Map(readLines<CorpusPair>(corpusPath).map((pair) => [pair.id, pair]))
const refuted = readLines<Result>(resultsPath).filter(({ verdict }) => verdict === 'refuted')
let failures = 0
for (const { id, counterexample } of refuted) {
  const reason = await whyNotReproduced(pairs.get(id), counterexample)
  if (reason === undefined) continue
  failures++
  console.log(`${id}: ${reason}`)
}
await pglite?.close()
console.log(`${refuted.length - failures} of ${refuted.length} counterexamples reproduce`)
process.exitCode = failures > 0 ? 1 : 0
