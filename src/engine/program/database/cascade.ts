// What a delete does to the rows that refer to the deleted ones.
import { at } from '../../../core/algebra/lists.js'
import type { ForeignKey, Table } from '../../../core/algebra/operators.js'
import {
  type EncodedCell,
  identical,
  keyOf,
  nullCell,
  type StoredRow,
  type TableConstraint,
} from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'

function isOrphan(child: StoredRow, key: ForeignKey, parents: readonly StoredRow[]): Term {
  const types = key.parentColumns.map((position) => at(key.parent().columns, position).type)
  const keysOf = ({ cells }: StoredRow, positions: readonly number[]): EncodedCell[] =>
    types.map((type, index) => keyOf(cells[at(positions, index)] ?? nullCell(type), type))
  const own = keysOf(child, key.columns)
  const isParent = (row: StoredRow): Term =>
    smt.all([row.present, ...keysOf(row, key.parentColumns).map((cell, index) => identical(cell, at(own, index)))])
  return smt.all([child.present, ...own.map(({ isNull }) => smt.not(isNull)), smt.not(smt.any(parents.map(isParent)))])
}

export interface Cascade {
  /** The condition that a row is left without its parent, so that the engine refuses the delete. */
  readonly isRefused: Term
  /** The condition that a row is changed in a way that is not modelled. */
  readonly isUnmodelled: Term
}

/** Updates `tables`, in which `deleted` already lacks the deleted rows. A chain of deletes is followed `depth` deep. */
export function cascade(
  tables: Map<Table, readonly StoredRow[]>,
  rowsOf: (table: Table) => readonly StoredRow[],
  deleted: Table,
  constraints: readonly TableConstraint[],
  depth: number,
): Cascade {
  const references = constraints.filter((constraint) => constraint.kind === 'foreignKey')
  const current = (table: Table): readonly StoredRow[] => tables.get(table) ?? rowsOf(table)
  const shrunk = new Set([deleted])
  for (let parents = [deleted], round = 0; parents.length > 0 && round < depth; round++) {
    const next = new Set<Table>()
    for (const { table, key } of references.filter(
      (each) => each.key.onDelete === 'cascade' && parents.includes(each.key.parent()),
    )) {
      const rows = current(table).map((row) => ({
        ...row,
        present: smt.and(row.present, smt.not(isOrphan(row, key, current(key.parent())))),
      }))
      tables.set(table, rows)
      next.add(table)
      shrunk.add(table)
    }
    parents = [...next]
  }
  const [refused, unmodelled]: [Term[], Term[]] = [[], []]
  for (const { table, key } of references.filter((each) => shrunk.has(each.key.parent()))) {
    const orphans = current(table).map((row) => isOrphan(row, key, current(key.parent())))
    const isNulled = key.onDelete === 'setNull' && key.columns.every((position) => at(table.columns, position).nullable)
    if (!isNulled) (key.restrictsDelete || key.onDelete === 'setNull' ? refused : unmodelled).push(...orphans)
    else {
      const nulled = ({ present, cells }: StoredRow, index: number): StoredRow => ({
        present,
        cells: cells.map((cell, position) =>
          cell && key.columns.includes(position) ? { ...cell, isNull: smt.or(cell.isNull, at(orphans, index)) } : cell,
        ),
      })
      tables.set(table, current(table).map(nulled))
    }
  }
  return { isRefused: smt.any(refused), isUnmodelled: smt.any(unmodelled) }
}
