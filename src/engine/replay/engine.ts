// What every engine is asked, and what it answers.
import type { Numeric } from '../../core/algebra/numeric.js'
import type { SchemaSource } from '../../core/pair/pair.js'
import type { Dialect } from '../../core/dialect.js'
import type { Schema } from '../../sql/catalog.js'
import type { Datum } from './datum.js'
import type { FunctionTable } from './function-sql.js'

export interface ReplayRequest {
  readonly source: SchemaSource
  readonly schema: Schema
  readonly setupSql: string
  /** Queries or writes. Each runs on its own copy of the data. */
  readonly statements: readonly string[]
  /** Keys of `schema.tables`, read after each statement. Name every table that a statement writes. */
  readonly readTables?: readonly string[]
  /** The engine's clock, in microseconds since 1970. Without it the statements still share one instant. */
  readonly now?: Numeric
  /** For SQLite, which cannot define a function in `setupSql`. */
  readonly functions?: readonly FunctionTable[]
}

export interface ReplayOptions {
  readonly mysqlUrl?: string
  readonly cacheDirectory?: string
  /** After this long a statement is stopped. */
  readonly statementSeconds?: number
}

export interface ResultSet {
  columns: string[]
  rows: Datum[][]
}

export interface EngineError {
  error: string
  /** The engine refused the statement itself, whatever the data: its syntax, a name, a type. */
  rejected?: true
  /** The statement was stopped at a limit, or never sent, so the error says nothing about whether it is valid. */
  unfinished?: true
}

export type EngineOutcome = EngineError | (ResultSet & { tables: Map<string, ResultSet> })

export type Replayed =
  | { status: 'noEngine' }
  | { status: 'setupFailed'; error: string }
  | { status: 'ran'; engine: Dialect; outcomes: EngineOutcome[] }

export interface Engine {
  replay(request: ReplayRequest, options: ReplayOptions): Promise<Replayed>
  close(): Promise<void>
}

/** The limit for loading the DDL, and for the rows. */
export const SETUP_SECONDS = 120
export const MAX_ROWS = 1_000_000
export const TOO_MANY_ROWS: EngineError = { error: `it returned over ${MAX_ROWS} rows`, unfinished: true }

export function statementSeconds(options: ReplayOptions): number {
  return options.statementSeconds ?? 10
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(messageOf).join('; ')
  return error instanceof Error ? error.message : String(error)
}

/** Marks an unknown-name error as `unfinished` if some DDL failed to load, since that DDL may have defined the name. */
export function givenDdlFailures(outcome: EngineOutcome, [first]: readonly string[]): EngineOutcome {
  const isMissing = 'error' in outcome && /does not exist|doesn't exist|no such|unknown column/i.test(outcome.error)
  return isMissing && first !== undefined
    ? { error: `${outcome.error} (not loaded: ${first})`, unfinished: true }
    : outcome
}

/** Adds the first DDL statement that the engine did not take, which is often the real cause. */
export function setupFailed(error: string, ddlFailures: readonly string[] = []): Replayed {
  const [first] = ddlFailures
  return { status: 'setupFailed', error: first === undefined ? error : `${error} (not loaded: ${first})` }
}
