// What every engine is asked, and what it answers.
import type { Numeric } from '../algebra/numeric.js'
import type { SchemaSource } from '../pair/pair.js'
import type { Dialect, Schema } from '../sql/catalog.js'
import type { Datum } from './datum.js'

export interface ReplayRequest {
  readonly source: SchemaSource
  readonly schema: Schema
  readonly setupSql: string
  /** Each runs on its own copy of the data. */
  readonly statements: readonly string[]
  /** Keys of `schema.tables`, read after each statement. */
  readonly readTables?: readonly string[]
  /** The engine's clock, in microseconds since 1970. Without it the statements still share one instant. */
  readonly now?: Numeric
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

export type EngineOutcome =
  /** `unfinished`: it was stopped at a limit, or never sent. That is not the engine's verdict on the statement. */
  { error: string; unfinished?: true } | (ResultSet & { tables: Map<string, ResultSet> })

export type Replayed =
  | { status: 'noEngine' }
  | { status: 'setupFailed'; error: string }
  | { status: 'ran'; engine: Dialect; outcomes: EngineOutcome[] }
