// What a piece of syntax can see, and what the lowering of one statement shares.
import type {
  AggregateCall,
  Column,
  Expression,
  Relation,
  SortKey,
  Table,
  WindowCall,
} from '../../core/algebra/operators.js'
import type { AlgebraQuery, Write } from '../../core/algebra/statement.js'
import type { Expr, QuerySyntax, SelectSyntax } from '../syntax/ast.js'
import type { Schema } from '../catalog.js'
import type { DialectRules } from '../dialects/rules.js'
import type { Parsed } from '../syntax/parse/index.js'
import type { LowerOptions } from '../syntax/placeholder.js'
import type { Operand, Untyped } from '../values/operand.js'

/**
 * What the lowering of one statement shares. Queries and expressions contain each other, so they call each other
 * through this, which avoids an import cycle.
 */
export interface LowerContext {
  readonly schema: Schema
  readonly rules: DialectRules
  readonly options: LowerOptions
  /** The text being lowered: the statement's, or a view's or a constraint's. */
  readonly parsed: Parsed
  readonly writes: Write[]
  /** Set within the rows of an INSERT, where a volatile call may stand. */
  readonly inserting?: boolean
  /** The views lowered so far. One that is being lowered is `undefined`. */
  readonly views: Map<string, LoweredQuery | undefined>
  readonly table: (key: string) => Table
  readonly expression: (expr: Expr, scope: NameScope) => Operand
  readonly query: (syntax: QuerySyntax, scope: NameScope, use?: ResultUse) => LoweredQuery
}

/** How a query's result is used. With `open`, the caller settles the types of untyped columns. */
export type ResultUse = 'rows' | 'scalar' | 'open'

export interface LoweredQuery extends AlgebraQuery {
  /** Whether `order` is only that in which MySQL's GROUP BY yields its rows. */
  readonly orderIsImplied?: boolean
  /** Whether `order` is only that of the subquery that it reads. */
  readonly orderIsInherited?: boolean
  /** By position, for an `open` query: the value of a column that is the same on every row and has no type yet. */
  readonly untyped?: readonly (Untyped | undefined)[]
}

export interface NamedField {
  readonly name: string
  readonly value: Expression
}

/** A table, or the like, under its name in FROM. */
export interface FromSource {
  readonly name?: string
  readonly fields: readonly NamedField[]
  /** For a table or a view without an alias: its key in the schema, which `schema.table.column` must match. */
  readonly key?: string
  /** Known by name, but not part of `*`. */
  readonly hidden?: readonly NamedField[]
  /** The columns that fix all of its others. */
  readonly primaryKey?: readonly Column[]
  /** See `RowOperand.present`. */
  readonly present?: Expression
  /** A function that returns plain values, for which the source's own name stands. */
  readonly scalar?: boolean
}

export interface Names {
  readonly sources: readonly FromSource[]
  /** What `*` and unqualified names see. */
  readonly fields: readonly NamedField[]
}

export interface From extends Names {
  readonly relation: Relation
  /** The ORDER BY of a lone subquery, which a LIMIT or an aggregate of its rows follows. */
  readonly order: readonly SortKey[]
}

export interface PendingWindow {
  readonly column: Column
  readonly call: WindowCall
  readonly partition: readonly Expression[]
  readonly order: readonly SortKey[]
}

/** One SELECT, which collects the aggregates and windows that its expressions ask for. */
export interface SelectBlock {
  readonly select: SelectSyntax
  readonly inputs: ReadonlySet<number>
  readonly inputOrder: readonly SortKey[]
  readonly aggregates: { readonly column: Column; readonly call: AggregateCall }[]
  readonly groupings: { readonly column: Column; readonly operands: readonly Expression[] }[]
  readonly windows: PendingWindow[]
  /** Set-returning functions in the select list. */
  readonly expansions: Relation[]
}

/** The names that an expression can see: the tables in FROM, and through `parent` those of the queries around it. */
export interface NameScope extends Names {
  readonly context: LowerContext
  readonly parent?: NameScope
  /** By folded name. Each gives the rows for one use. */
  readonly commonTables: ReadonlyMap<string, () => LoweredQuery>
  /** Set where aggregates and windows are allowed. */
  readonly block?: SelectBlock
  /** An alias of the select list, for a name that is no column. */
  readonly alias?: (name: string) => Operand | undefined
  /** Whether `alias` serves only subqueries and windows. */
  readonly aliasIsIndirect?: boolean
  /** Set where only some of the columns are in sight: picks among those that have the name. */
  readonly restrict?: (candidates: readonly Expression[], name: string | undefined) => Operand | undefined
  /** The row that an upsert tried to insert, for MySQL's `VALUES(column)`. */
  readonly proposed?: readonly NamedField[]
}

export function rootScope(context: LowerContext): NameScope {
  return { context, sources: [], fields: [], commonTables: new Map() }
}

export function innerScope(parent: NameScope, { sources, fields }: Names): NameScope {
  return { context: parent.context, parent, commonTables: parent.commonTables, sources, fields }
}

/** The form in which names are compared: in lower case, unless the dialect's names are case-sensitive. */
export function fold({ rules }: LowerContext, name: string): string {
  return rules.behaviour.caseSensitiveNames ? name : name.toLowerCase()
}

export function sameName(context: LowerContext, left: string | undefined, right: string): boolean {
  return (
    left !== undefined &&
    (left === right || (left.length === right.length && fold(context, left) === fold(context, right)))
  )
}
