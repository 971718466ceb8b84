import type { CompiledQuery } from 'kysely'
import type { Assumptions } from './define-rule.js'
import type { Connection } from '../connection.js'
import type { Dialect } from '../dialect.js'

/** SQL text, a Kysely builder, or what its `compile()` returned. A builder's parameters keep the values that they have. */
export type Query = string | { compile(): CompiledQuery } | CompiledQuery

/** Two queries to compare. Columns are matched by name if both are Kysely's, and otherwise by position. */
export type Comparison = {
  readonly id?: string
  readonly before: Query
  readonly after: Query
  readonly assume?: Assumptions
  /** Ignore duplicates and order. */
  readonly asSets?: boolean
  /** Compare only these columns of the results. */
  readonly columns?: readonly string[]
  /** SQL functions that stand for any function, each with the SQL type that it returns: `{ p: 'boolean' }`. */
  readonly functions?: Readonly<Record<string, string>>
} & (
  | {
      readonly dialect: Dialect
      /** DDL. */
      readonly schema: string
      /** `server`, `driver` and `timeZone`, as in a config. */
      readonly connection?: Connection
    }
  | {
      /** The config file that gives the dialect and the schema. By default, the nearest one. */
      readonly config?: string
      /** A key of the config's `databases`, if it has several. */
      readonly database?: string
    }
)

export interface Limits {
  /** Rows a table. By default, 3. */
  readonly bound?: number
  /** Seconds. By default, 10. */
  readonly timeout?: number
  /** False skips the attempt to prove the pair for databases of every size. */
  readonly prove?: boolean
  /** Lists in `dependsOn` the constraints that a pass needs. */
  readonly explain?: boolean
  /** A MySQL or MariaDB server on which to replay counterexamples. */
  readonly mysqlUrl?: string
}
