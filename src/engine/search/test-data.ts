import { at } from '../../core/algebra/lists.js'
import type { Table } from '../../core/algebra/operators.js'
import type { SqlValue } from '../../core/algebra/type.js'
import { DAY } from '../../core/algebra/value-text.js'
import { constantCell, type DatabaseState, type StoredRow } from '../encode/index.js'
import * as smt from '../smt/index.js'

/** Values by column position, with holes for the columns that do not matter. */
export type Tuple = readonly (SqlValue | null | undefined)[]

/** One database with one value for each argument: a counterexample, if the queries differ on it. */
export interface TestData {
  readonly tables: ReadonlyMap<Table, readonly Tuple[]>
  readonly parameters: ReadonlyMap<string, SqlValue | null>
  /** A guess at the functions whose meaning is not known. */
  readonly unknownFunction: smt.SmtModel['unknownFunction']
  /** Values for the choice variables of `after` that the solver suggested, by name. */
  readonly choices?: ReadonlyMap<string, SqlValue>
  /** The session's zone, where the config allows any. Only the engine takes it into account. */
  readonly timeZone?: string
  /** Only the engine takes this into account too. */
  readonly substitute?: Substitute
}

/** Values that the model cannot hold, such as a zero date, which the engine stores in place of those of one column. */
export interface Substitute {
  readonly table: string
  readonly column: string
  /** From the text of the model's value to that which is stored. */
  readonly spell: (text: string) => string
}

/** Noon today: near enough to the real clock for a counterexample to work when pasted, and stable within a day. */
export function today(): number {
  return (Math.floor(Date.now() / 86_400_000) + 0.5) * DAY
}

const MAX_RECURSION_DEPTH = 60

export function storedRow(table: Table, tuple: Tuple): StoredRow {
  return {
    present: smt.TRUE,
    cells: Array.from(tuple, (value, position) =>
      value === undefined ? undefined : constantCell(value, at(table.columns, position).type),
    ),
  }
}

export function stateOf(
  { tables, parameters }: Pick<TestData, 'tables' | 'parameters'>,
  arrayCapacity: number,
): DatabaseState {
  const known = new Map<Table, readonly StoredRow[]>()
  return {
    rows: (table) => {
      const rows = known.get(table) ?? (tables.get(table) ?? []).map((tuple) => storedRow(table, tuple))
      known.set(table, rows)
      return rows
    },
    parameter: (name, type) => constantCell(parameters.get(name) ?? null, type),
    arrayCapacity,
    recursionDepth: MAX_RECURSION_DEPTH,
  }
}

export function rowCount({ tables }: TestData): number {
  return [...tables.values()].reduce((total, rows) => total + rows.length, 0)
}

export function withRows(data: TestData, table: Table, rows: readonly Tuple[]): TestData {
  return { ...data, tables: new Map(data.tables).set(table, rows) }
}
