import type { Column, Relation, Slice, SortKey, Table } from './operators.js'

/** The rows that a statement returns. The outermost ORDER BY and LIMIT stay apart, since they make the bag a list. */
export interface AlgebraQuery {
  /** Yields `outputs`, and whatever `order` needs. */
  readonly relation: Relation
  /** Named as the engine names them to the caller. */
  readonly outputs: readonly Column[]
  readonly order: readonly SortKey[]
  /** The engine sorts by `order`, though the query does not ask for it, so a rewrite need not. */
  readonly orderIsImplied?: boolean
  readonly slice?: Slice
}

/** What a statement does to one table. */
export interface Write {
  readonly action: 'insert' | 'update' | 'delete'
  readonly table: Table
  /** The whole table afterwards, before any cascade or AFTER trigger. It has the table's columns, by position. */
  readonly contents: Relation
  /** What sets off triggers and cascades, if anything can: a label for the cause, then the old row, then the new one. */
  readonly touched?: Relation
  /**
   * For an INSERT of several rows whose order shows, as it does in a sequence: the new rows, each followed by its
   * position. Unless it is `promised`, the statement asks for no order.
   */
  readonly order?: { readonly numbered: Relation; readonly promised: boolean }
  /** By key, the tables that triggers and cascades may change, each with its columns that differ from run to run. */
  readonly sideTables?: ReadonlyMap<string, readonly string[]>
  /** Positions of the columns that the engine fills with fresh values (a sequence, a random uuid), which never collide. */
  readonly freshColumns: readonly number[]
  /** Positions of the columns that get fresh values in only some of the rows. Their keys are enforced. */
  readonly partlyFreshColumns?: readonly number[]
}

export interface Statement {
  /** Absent for a write without RETURNING. */
  readonly query?: AlgebraQuery
  readonly writes: readonly Write[]
}

/** The `parameter` that stands for `now()`: a timestamp, the same throughout both statements. */
export const NOW = 'now()'

/** The parameters that make up the array argument behind an `elements` relation. */
export function lengthParameter(array: string): string {
  return `${array}.length`
}

export function elementParameter(array: string, index: number): string {
  return `${array}[${index}]`
}
