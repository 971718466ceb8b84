// The types that the encodings of all operators share.
import type { Column, Expression, ExpressionOf, Relation, Table } from '../../core/algebra/operators.js'
import type { SqlType } from '../../core/algebra/type.js'
import type { Term } from '../smt/index.js'
import type { EncodedCell } from './values/cell.js'

/** A row as terms. It exists in the databases where `present` holds. */
export interface EncodedRow {
  readonly present: Term
  readonly cells: readonly EncodedCell[]
  /** Holds where a condition on this row raised an error. The statement fails only if the row reaches the result. */
  readonly raisesError: Term
  /**
   * A hash of the stored rows that this row was made from. It lets `before` break ties between rows in the way that
   * `after` does.
   */
  readonly origin: number
}

/** The rows of a relation, in no order. */
export interface EncodedBag {
  readonly rows: readonly EncodedRow[]
  /** Holds where computing the rows raises an error under at least one order of evaluation. */
  readonly mayFail: Term
}

/** The columns that a relation's rows have cells for. */
export interface Layout {
  readonly columns: readonly Column[]
  readonly positions: ReadonlyMap<number, number>
}

/**
 * The row on which an expression is evaluated. `outer` has the rows of the queries around it, for correlated
 * subqueries.
 */
export interface RowScope {
  readonly layout: Layout
  readonly cells: readonly EncodedCell[]
  readonly outer: RowScope | undefined
  /** A cache of the expressions that are used more than once. */
  remembered?: Map<Expression, EncodedCell>
}

/** A stored row. It has cells, by column position, for the columns that matter. */
export interface StoredRow {
  readonly present: Term
  readonly cells: readonly (EncodedCell | undefined)[]
}

/** The tables and arguments that a statement runs on: variables for the solver, or the constants of one database. */
export interface DatabaseState {
  rows(table: Table): readonly StoredRow[]
  parameter(name: string, type: SqlType): EncodedCell
  /** The most elements that an array argument has. */
  readonly arrayCapacity: number
  /** How many rounds of a recursive query are encoded, when it depends on the data whether a round has rows. */
  readonly recursionDepth: number
}

/** One use of an unknown function. */
export interface OpaqueCall {
  readonly expression: ExpressionOf<'opaque'>
  readonly operands: readonly EncodedCell[]
  readonly result: EncodedCell
}

/** What the operators' encodings need from the encoder, and from each other. */
export interface EncodeContext {
  readonly state: DatabaseState
  /** When a group holds 'a' and 'A' as one value: whether the engine may show either, or always shows the first. */
  readonly choosesSpellings: boolean
  expression(expression: Expression, scope: RowScope | undefined): EncodedCell
  relation(relation: Relation, outer: RowScope | undefined): EncodedBag
  layout(relation: Relation): Layout
  /**
   * A new variable for each row, by which tied rows are sorted. It stands for an order that SQL leaves to the engine.
   */
  priorities(rows: readonly EncodedRow[]): Term[]
  noteCall(call: OpaqueCall): void
  /** Accounts for work, and throws when there is no time or room left. */
  spend(steps: number): void
}

export function layoutOf(columns: readonly Column[]): Layout {
  return { columns, positions: new Map(columns.map(({ id }, position) => [id, position])) }
}

export function lookUp(scope: RowScope | undefined, id: number): EncodedCell | undefined {
  for (let current = scope; current; current = current.outer) {
    const position = current.layout.positions.get(id)
    if (position !== undefined) return current.cells[position]
  }
  return undefined
}

export function scopesOf(layout: Layout, rows: readonly EncodedRow[], outer: RowScope | undefined): RowScope[] {
  return rows.map(({ cells }) => ({ layout, cells, outer }))
}

export function originOf(name: string, index: number): number {
  let hash = index + 1
  for (let offset = 0; offset < name.length; offset++) hash = Math.imul(hash ^ name.charCodeAt(offset), 0x01000193)
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 8
}
