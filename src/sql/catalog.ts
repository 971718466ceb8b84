// The schema as queries see it. Expressions stay SQL text until a query touches their table, so large schemas load fast.
import type { SqlType } from '../core/algebra/type.js'
import type { Server } from '../core/connection.js'
import type { Dialect } from '../core/dialect.js'
import type { Place } from '../core/problem.js'
import { DDL_BEHAVIOUR } from './dialects/flags/ddl-behaviour.js'

export interface ColumnDefinition {
  /** As the engine stores it: folded to lower case in PostgreSQL unless it was quoted. */
  readonly name: string
  readonly type: SqlType
  /** The type as DDL spells it, such as `varchar(20)`. */
  readonly declaredType: string
  readonly nullable: boolean
  readonly default?: string
  readonly generated?: string
  /** SERIAL, IDENTITY, AUTO_INCREMENT, a `nextval` default, or SQLite's INTEGER PRIMARY KEY. */
  readonly autoIncrement?: boolean
  /** GENERATED ALWAYS AS IDENTITY, which takes an explicit value only with OVERRIDING SYSTEM VALUE. */
  readonly alwaysIdentity?: boolean
}

export interface UniqueDefinition {
  readonly name?: string
  readonly primary: boolean
  readonly keys: readonly ({ readonly column: string } | { readonly expression: string })[]
  readonly where?: string
  readonly nullsDistinct: boolean
}

export interface ForeignKeyDefinition {
  readonly name?: string
  readonly columns: readonly string[]
  /** A key of `Schema.tables`. */
  readonly parent: string
  readonly parentColumns: readonly string[]
  readonly matchFull: boolean
  readonly restrictsDelete: boolean
  /** False for NOT VALID: stored rows may break it. */
  readonly validated: boolean
}

export interface CheckDefinition {
  readonly name?: string
  /** A domain's check appears here too, with VALUE replaced by the column. */
  readonly condition: string
  readonly validated: boolean
}

export interface TableDefinition {
  readonly name: string
  /** The PostgreSQL schema, absent for `public`. */
  readonly namespace?: string
  readonly columns: readonly ColumnDefinition[]
  readonly uniques: readonly UniqueDefinition[]
  readonly foreignKeys: readonly ForeignKeyDefinition[]
  readonly checks: readonly CheckDefinition[]
  /** Triggers, rules, or an ON UPDATE column: writing a row does more than the statement says. */
  readonly hasTriggers: boolean
  /** Whether it has a constraint that is not listed here, such as EXCLUDE. */
  readonly hasUnlistedConstraints: boolean
  readonly place?: Place
}

export interface ViewDefinition {
  readonly name: string
  readonly namespace?: string
  readonly columns?: readonly string[]
  readonly query: string
  /** Its rows are a snapshot, so it is read as a table without constraints. */
  readonly materialized: boolean
  readonly place?: Place
}

export interface FunctionDefinition {
  readonly name: string
  readonly volatile: boolean
  readonly strict: boolean
  readonly kind: 'scalar' | 'aggregate' | 'set'
  readonly returns: SqlType
}

/** Every map is keyed by `catalogKey`. */
export interface Schema {
  readonly dialect: Dialect
  /** In MySQL: the server that the config or the dump names, if either does. */
  readonly server?: Server
  readonly tables: ReadonlyMap<string, TableDefinition>
  readonly views: ReadonlyMap<string, ViewDefinition>
  /** In MySQL and SQLite: the databases, in lower case, by which its tables may be qualified. */
  readonly databases?: ReadonlySet<string>
  /** Enums and domains. */
  readonly types: ReadonlyMap<string, SqlType>
  readonly functions: ReadonlyMap<string, FunctionDefinition>
  /** Tables and views that a statement which was not understood may have changed, each with the reason. */
  readonly unreadable: ReadonlyMap<string, string>
}

/** The key of a table, view, type or function: `name`, or `namespace.name` outside the default schema. */
export function catalogKey(dialect: Dialect, name: string, namespace?: string): string {
  const { caseSensitiveNames, hasSchemas } = DDL_BEHAVIOUR[dialect]
  const key = caseSensitiveNames ? name : name.toLowerCase()
  return !hasSchemas || namespace === undefined || namespace === 'public' ? key : `${namespace}.${key}`
}
