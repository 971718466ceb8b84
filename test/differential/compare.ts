// Runs statements on the real engine and on the encoding, and says whether they agree.
import { at } from '../../src/core/algebra/lists.js'
import { parseValue } from '../../src/core/algebra/value-text.js'
import { Problem } from '../../src/core/problem.js'
import {
  replay,
  setupSql,
  type Database,
  type EngineOutcome,
  type ReplayOptions,
} from '../../src/engine/replay/index.js'
import { readSchema } from '../../src/sql/schema/index.js'
import type { Schema } from '../../src/sql/catalog.js'
import { interpret } from '../support/interpret.js'
import { print, type Part } from './generate/text.js'
import type { Contents, TestSchema } from './generate/test-schema.js'

export const FAILURES = ['disagrees', 'invalid', 'crashed'] as const
export const SKIPS = ['approximated', 'unsupported', 'rejected'] as const

/** `invalid`: the engine ran what we refuse. `rejected`: the engine refused it, or did not finish. */
export type Status = 'agrees' | (typeof FAILURES)[number] | (typeof SKIPS)[number]

export interface Trial {
  readonly testSchema: TestSchema
  readonly contents: Contents
  readonly statement: Part
  /** Whether Z3 evaluates the encoding, rather than constant folding. */
  readonly throughSolver: boolean
  readonly engine: EngineOutcome
}

export interface TrialVerdict {
  readonly status: Status
  readonly reason?: string
  readonly expected?: EngineOutcome
}

/** 2020-01-31 10:20:30, in microseconds. */
export const NOW = 1_580_466_030_000_000

function sourceOf({ dialect, ddl }: TestSchema) {
  const source = { dialect, files: [{ file: 'schema.sql', text: ddl }] }
  return { source, schema: readSchema(source) }
}

export function databaseOf(schema: Schema, contents: Contents): Database {
  const typed = (table: string, row: ReadonlyMap<string, string | null>) =>
    (schema.tables.get(table)?.columns ?? []).map(({ name, type }) => {
      const text = row.get(name) ?? null
      return [name, text === null ? null : (parseValue(text, type) ?? null)] as const
    })
  return new Map([...contents].map(([table, rows]) => [table, rows.map((row) => new Map(typed(table, row)))]))
}

export function insertsOf(testSchema: TestSchema, contents: Contents): string {
  const { schema } = sourceOf(testSchema)
  return setupSql(schema, databaseOf(schema, contents))
}

/** The engine's outcome for each statement, or why it does not accept the rows. */
export async function onEngine(
  testSchema: TestSchema,
  contents: Contents,
  statements: readonly Part[],
  options: ReplayOptions,
) {
  const texts = statements.map(print)
  const readTables = testSchema.tables
    .map(({ name }) => name)
    .filter((name) => texts.some((text) => writes(text, name)))
  const request = {
    ...sourceOf(testSchema),
    setupSql: insertsOf(testSchema, contents),
    statements: texts,
    readTables,
    now: NOW,
  }
  const replayed = await replay(request, options)
  if (replayed.status !== 'ran') return 'error' in replayed ? replayed.error : 'there is no engine'
  return statements.map((_, index) => at(replayed.outcomes, index))
}

function writes(text: string, table: string): boolean {
  return new RegExp(`^(INSERT INTO|UPDATE|DELETE|DELETE FROM) ${table}\\b`).test(text)
}

export async function judge({ testSchema, contents, statement, throughSolver, engine }: Trial): Promise<TrialVerdict> {
  if ('error' in engine && (engine.rejected || engine.unfinished)) return { status: 'rejected', reason: engine.error }
  const { schema } = sourceOf(testSchema)
  try {
    const database = databaseOf(schema, contents)
    const { agreement, expected } = await interpret(schema, print(statement), database, engine, {
      throughSolver,
      now: NOW,
    })
    return { status: agreement, expected }
  } catch (error) {
    if (!(error instanceof Problem))
      return { status: 'crashed', reason: error instanceof Error ? error.stack : String(error) }
    // A statement that always fails, such as a NULL for a NOT NULL column, may as well be called invalid.
    if (error.verdict === 'invalid' && 'error' in engine) return { status: 'rejected', reason: engine.error }
    return { status: error.verdict, reason: error.message }
  }
}
