// The state of building SQL on the real Kysely: per project, per side of a pair, and per form of a query.
import type { Kysely, QueryCompiler } from 'kysely'
import type { Dialect } from '../../../core/dialect.js'
import type { Symbols } from '../../../host/values/symbols.js'
import type { Condition, CallChain, JsValue } from '../../../host/values/value.js'
import type { InputCollector } from './inputs.js'
import type { KyselyModules } from './kysely.js'
import type { Markers } from './parts.js'
import type { PluginWatch } from './plugins.js'
import type { ArgumentRole } from './roles.js'
import type { Route } from './routes.js'

export const MOST_PATHS = 2048

export interface KyselyRuntime {
  readonly library: KyselyModules
  readonly dialect: Dialect
  readonly db: Kysely<unknown>
  /** A throwaway query without plugins, on which a single condition is built to inspect it. */
  readonly scratch: unknown
  readonly compiler: QueryCompiler
  readonly watch: PluginWatch
}

export interface SideBuild {
  readonly runtime: KyselyRuntime
  readonly symbols: Symbols
  readonly inputs: InputCollector
  readonly markers: Markers
  /** Whether an optional condition may be written once, as a guarded part, in place of two forms of the query. */
  merges: boolean
  /** Whether an unknown may appear in a name or in raw SQL. Only the reader of migrations can take that. */
  readonly allowsHoles: boolean
  readonly sample: boolean
  /** The conditions that were tried as guarded parts, and have to be split into forms. */
  readonly unmerged: Set<object>
  /** Known values to try in place of some placeholders, by their keys. */
  readonly samples: Map<string, unknown>
  /** The inputs whose runtime arrays are short enough for the paths. */
  bound: Condition
  steps: number
}

/** The building of one form of a query. `argument` and `chain` are here so that their modules form no import cycle. */
export interface QueryBuild {
  readonly shared: SideBuild
  route: Route
  steps: number
  /** The fields of rows that this build has split on. */
  optionalFields: number
  /** What Kysely passed to each callback. */
  readonly parameters: Map<CallChain, unknown>
  argument(value: JsValue, role: ArgumentRole, operator?: unknown): unknown
  chain(chain: CallChain, role: ArgumentRole): unknown
}

/** The real code would fail on this path, in Kysely or as soon as the database saw the statement. */
export class QueryFailure extends Error {}
