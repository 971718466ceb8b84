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
  /** MySQL's ON UPDATE: the value that the column takes when another one changes. */
  readonly onUpdate?: string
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
  /** What a delete does to the row that refers, if it is one of these. */
  readonly onDelete?: 'cascade' | 'setNull'
  /** False for NOT VALID: stored rows may break it. */
  readonly validated: boolean
}

export interface CheckDefinition {
  readonly name?: string
  /** A domain's check appears here too, with VALUE replaced by the column. */
  readonly condition: string
  readonly validated: boolean
}

export type WriteEvent = 'insert' | 'update' | 'delete'

/** What a trigger may do, as far as its text shows. A rule, or a declared conflict clause, is an `unread` trigger. */
export interface TriggerDefinition {
  readonly name: string
  readonly events: readonly WriteEvent[]
  /** UPDATE OF: an update fires it only by assigning one of these columns. */
  readonly watchedColumns?: readonly string[]
  /** It runs before the row is written, so also for a row that then meets a conflict. */
  readonly runsBefore: boolean
  /** It runs once for a statement, even for one that finds no row. */
  readonly perStatement: boolean
  readonly seesRows: boolean
  /** The columns of the written row to which it may give other values. */
  readonly changedColumns: readonly string[]
  /** It may keep the row from being written. */
  readonly maySkip: boolean
  /** Any clause of the statement may matter to it. */
  readonly unread: boolean
  /** The keys of the tables that it may write. */
  readonly writtenTables: readonly string[]
  /** It writes no random value, so two runs on the same data can be compared. */
  readonly repeatable: boolean
}

export interface TableDefinition {
  readonly name: string
  /** The PostgreSQL schema, absent for `public`. */
  readonly namespace?: string
  readonly columns: readonly ColumnDefinition[]
  readonly uniques: readonly UniqueDefinition[]
  readonly foreignKeys: readonly ForeignKeyDefinition[]
  readonly checks: readonly CheckDefinition[]
  readonly triggers: readonly TriggerDefinition[]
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
