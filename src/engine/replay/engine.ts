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
  /** The statements hold `$1`, `$2` and so on, and are only prepared. One that is accepted returns no rows. */
  readonly prepareOnly?: boolean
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
  /** It uses what the user's database may have: a name from DDL that was not loaded, or a function or feature of another build. */
  lacks?: 'ddl' | 'function'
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

/** The outcome of a statement that was only prepared. */
export const PREPARED: EngineOutcome = { columns: [], rows: [], tables: new Map() }
