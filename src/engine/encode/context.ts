import type { Column, Expression, ExpressionOf, Relation, Table } from '../../core/algebra/operators.js'
import type { SqlType } from '../../core/algebra/type.js'
import type { Term } from '../smt/index.js'
import type { EncodedCell } from './values/cell.js'

/** A row that may or may not be there. */
export interface EncodedRow {
  readonly present: Term
  readonly cells: readonly EncodedCell[]
  /** Deciding whether it is there raised an error, which counts if the row reaches the result. */
  readonly raisesError: Term
  /** A hash of the stored rows that it comes from, by which the two queries' choices are paired. */
  readonly origin: number
}

export interface EncodedBag {
  readonly rows: readonly EncodedRow[]
  /** Computing the rows raises an error under some order of evaluation. */
  readonly mayFail: Term
}

/** The columns that a relation's rows have cells for. */
export interface Layout {
  readonly columns: readonly Column[]
  readonly positions: ReadonlyMap<number, number>
}

/** The current row of an operator, and of each one around it. */
export interface RowScope {
  readonly layout: Layout
  readonly cells: readonly EncodedCell[]
  readonly outer: RowScope | undefined
  /** The shared expressions evaluated on this row. */
  remembered?: Map<Expression, EncodedCell>
}

/** A stored row. It has cells, by column position, for the columns that matter. */
export interface StoredRow {
  readonly present: Term
  readonly cells: readonly (EncodedCell | undefined)[]
}

/** What a statement runs on: symbols, or the constants of one database. */
export interface DatabaseState {
  rows(table: Table): readonly StoredRow[]
  parameter(name: string, type: SqlType): EncodedCell
  /** The most elements that an array argument has. */
  readonly arrayCapacity: number
  /** How many rounds of a recursive query are followed while it is not known whether they have rows. */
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
  /** Whether a group of texts that differ only in spelling may show any of them, or shows its first. */
  readonly choosesSpellings: boolean
  expression(expression: Expression, scope: RowScope | undefined): EncodedCell
  relation(relation: Relation, outer: RowScope | undefined): EncodedBag
  layout(relation: Relation): Layout
  /** A number for each row, of the engine's choice, that breaks ties. */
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
