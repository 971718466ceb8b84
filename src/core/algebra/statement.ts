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

/** What a statement does to one table. Both relations have the table's columns, by position. */
export interface Write {
  readonly action: 'insert' | 'update' | 'delete'
  readonly table: Table
  /** The whole table afterwards, before any cascade or trigger. */
  readonly contents: Relation
  /** The rows written or removed. Given where they matter by themselves: for a table with triggers. */
  readonly touched?: Relation
  /** Positions of the columns that the engine fills with fresh values (a sequence, a random uuid), which never collide. */
  readonly freshColumns: readonly number[]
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
