// What the builds of one side share.
import type { Kysely, QueryCompiler } from 'kysely'
import type { Dialect } from '../../../core/dialect.js'
import type { Symbols } from '../../../host/values/symbols.js'
import type { Condition, Term, Value } from '../../../host/values/value.js'
import type { Inputs } from './inputs.js'
import type { Library } from './kysely.js'
import type { Markers } from './parts.js'
import type { PluginWatch } from './plugins.js'
import type { Role } from './roles.js'
import type { Route } from './routes.js'

export const MOST_PATHS = 2048

export interface Workbench {
  readonly library: Library
  readonly dialect: Dialect
  readonly db: Kysely<unknown>
  /** A query to try conditions on, without plugins. */
  readonly scratch: unknown
  readonly compiler: QueryCompiler
  readonly watch: PluginWatch
}

export interface Session {
  readonly bench: Workbench
  readonly symbols: Symbols
  readonly inputs: Inputs
  readonly markers: Markers
  /** Whether conditions may become guarded parts. */
  merges: boolean
  /** Whether an unknown may stand in a name or in raw SQL, for a reader who expects that. */
  readonly allowsHoles: boolean
  readonly sample: boolean
  /** The conditions that turned out not to merge. */
  readonly unmerged: Set<object>
  /** Known values to try in place of some placeholders, by their keys. */
  readonly samples: Map<string, unknown>
  /** The inputs whose runtime arrays are short enough for the paths. */
  bound: Condition
  steps: number
}

/** One build of a query. Its methods let the parts of the builder call each other. */
export interface Build {
  readonly session: Session
  route: Route
  steps: number
  /** The fields of rows that this build has split on. */
  optionalFields: number
  /** What Kysely passed to each callback. */
  readonly parameters: Map<Term, unknown>
  argument(value: Value, role: Role, operator?: unknown): unknown
  term(term: Term, role: Role): unknown
}

/** The real code would fail on this path, in Kysely or as soon as the database saw the statement. */
export class Failure extends Error {}
