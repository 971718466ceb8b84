// Runs lists of statements on a real engine and on their lowering.
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { Problem } from '../../src/core/problem.js'
import { datumToJson, datumToValue, replay, type Database, type EngineOutcome } from '../../src/engine/replay/index.js'
import { REPLAY_RULES } from '../../src/engine/replay/dialects.js'
import { readSchema } from '../../src/sql/schema/index.js'
import type { Dialect } from '../../src/core/dialect.js'
import { loadParser, lowerStatement } from '../../src/sql/index.js'
import { closeVerifier } from '../../src/engine/verify/index.js'
import { interpret } from '../support/interpret.js'

export interface TestSchema {
  readonly dialect: Dialect
  readonly ddl: string
  readonly rows: string
}

/**
 * - `exact`: the model allows what the engine gave, without resting on an unknown function.
 * - `approximate`: the engine runs it, and the model rests on an unknown function.
 * - `invalid`: both refuse it. `unsupported`: the engine runs it, and we say that we cannot.
 */
export type Expectation = 'exact' | 'approximate' | 'invalid' | 'unsupported'

/** PostgreSQL starts several times as fast from a saved data directory. */
export const cacheDirectory = 'node_modules/.cache/verieql'
const mysqlUrl = process.env.VERIEQL_MYSQL_URL ?? ''
/** 2020-01-31 10:20:30 */
const NOW = 1_580_466_030_000_000

export function lines(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || [])
}

/** A query for each of the expressions, which stand between semicolons or on lines of their own. */
export function expressions(text: string): string[] {
  return lines(text).flatMap((line) => line.split('; ').map((expression) => `select id, ${expression} as x from t`))
}

export function load({ dialect, ddl }: Pick<TestSchema, 'dialect' | 'ddl'>) {
  const source = { dialect, files: [{ file: 'schema.sql', text: ddl }] }
  return { source, schema: readSchema(source) }
}

async function onEngine(testSchema: TestSchema, statements: readonly string[]): Promise<EngineOutcome[]> {
  const { source, schema } = load(testSchema)
  const writes = statements.some((sql) => /(^|\()(insert|update|delete|replace) /.test(sql))
  const readTables = writes ? [...schema.tables.keys()] : []
  const replayed = await replay(
    { source, schema, setupSql: testSchema.rows, statements, readTables, now: NOW },
    { mysqlUrl, cacheDirectory },
  )
  if (replayed.status !== 'ran') throw new Error('error' in replayed ? replayed.error : 'there is no engine')
  return replayed.outcomes
}

async function databaseOf(testSchema: TestSchema): Promise<Database> {
  const tables = [...load(testSchema).schema.tables]
  const outcomes = await onEngine(
    testSchema,
    tables.map(([key]) => `select * from ${key}`),
  )
  return new Map(
    tables.map(([key, { columns }], index) => {
      const outcome = outcomes[index]
      const rows = outcome && 'rows' in outcome ? outcome.rows : []
      const typed = rows.map((row) =>
        columns.map(({ name, type }, at) => [name, datumToValue(row[at] ?? null, type) ?? null] as const),
      )
      return [key, typed.map((row) => new Map(row))]
    }),
  )
}

function show(outcome: EngineOutcome): string {
  return 'error' in outcome ? outcome.error : JSON.stringify(outcome.rows.map((row) => row.map(datumToJson)))
}

/** The expectation that the statement meets, or else what is wrong. */
async function classify(
  testSchema: TestSchema,
  database: Database,
  sql: string,
  given: EngineOutcome,
): Promise<string> {
  const { schema } = load(testSchema)
  try {
    const names = lowerStatement(sql, schema).query?.outputs.map(({ name }) => name) ?? []
    if ('error' in given && given.rejected) return `accepted, but the engine says: ${given.error}`
    const { agreement, expected } = await interpret(schema, sql, database, given, { now: NOW })
    if (agreement === 'disagrees') return `the engine gives ${show(given)}, the model ${show(expected)}`
    if ('rows' in given && given.rows.length > 0 && names.join() !== given.columns.join())
      return `the engine names the columns ${given.columns.join()}, the model ${names.join()}`
    return agreement === 'agrees' ? 'exact' : 'approximate'
  } catch (error) {
    if (!(error instanceof Problem)) return `crashed: ${error instanceof Error ? error.stack : String(error)}`
    const fits = 'error' in given === (error.verdict === 'invalid')
    return fits ? error.verdict : `${error.verdict} (${error.message}), but the engine gives ${show(given)}`
  }
}

/** One test for each titled list. Those for MySQL are skipped without a server. */
export function againstEngine(testSchema: TestSchema, lists: Record<string, [Expectation, string[]]>): void {
  describe.skipIf(REPLAY_RULES[testSchema.dialect].needsServer && !mysqlUrl)(testSchema.dialect, () => {
    let database: Database
    beforeAll(async () => {
      await loadParser()
      database = await databaseOf(testSchema)
    }, 120_000)
    afterAll(closeVerifier)

    it.each(Object.entries(lists))('%s', { timeout: 120_000 }, async (_, [expectation, statements]) => {
      const outcomes = await onEngine(testSchema, statements)
      const faults: string[] = []
      for (const [index, sql] of statements.entries()) {
        const found = await classify(testSchema, database, sql, outcomes[index] ?? { error: 'no outcome' })
        if (found !== expectation) faults.push(`${sql} => ${found}`)
      }
      expect(faults).toEqual([])
    })
  })
}
