// The conditions under which rows meet a table's constraints.
import { at } from '../../core/algebra/lists.js'
import type { Expression, ForeignKey, Table, UniqueKey } from '../../core/algebra/operators.js'
import * as smt from '../smt/index.js'
import type { Term } from '../smt/index.js'
import {
  allIdentical,
  type EncodedCell,
  fingerprint,
  isConstantCell,
  isFalse,
  isTrue,
  keysOf,
  nullCell,
  surelyFails,
} from './values/cell.js'
import { type EncodeContext, type Layout, layoutOf, type RowScope, type StoredRow } from './context.js'

export type TableConstraint = { readonly table: Table } & (
  | { readonly kind: 'check'; readonly condition: Expression }
  | { readonly kind: 'unique'; readonly key: UniqueKey }
  | { readonly kind: 'foreignKey'; readonly key: ForeignKey }
  | { readonly kind: 'notNull' | 'gapless'; readonly position: number }
  | { readonly kind: 'generated'; readonly position: number; readonly value: Expression }
)

const tableLayouts = new WeakMap<Table, Layout>()

export function storedScope(table: Table, { cells }: StoredRow): RowScope {
  const layout = tableLayouts.get(table) ?? layoutOf(table.columns)
  tableLayouts.set(table, layout)
  return {
    layout,
    cells: table.columns.map(({ type }, position) => cells[position] ?? nullCell(type)),
    outer: undefined,
  }
}

function cellsAt(table: Table, { cells }: StoredRow, positions: readonly number[]): EncodedCell[] {
  return positions.map((position) => cells[position] ?? nullCell(at(table.columns, position).type))
}

function noneNull(cells: readonly EncodedCell[]): Term {
  return smt.not(smt.any(cells.map(({ isNull }) => isNull)))
}

interface KeyEntry {
  readonly counts: Term
  readonly keys: readonly EncodedCell[]
}

/**
 * If every key is a constant, the keys as texts. Large sampled tables can then use a set, instead of comparing every
 * pair of rows.
 */
function constantKeys(entries: readonly KeyEntry[]): string[] | undefined {
  const counted = entries.filter(({ counts }) => counts !== smt.FALSE)
  return counted.every(({ counts, keys }) => counts === smt.TRUE && keys.every(isConstantCell))
    ? counted.map(({ keys }) => fingerprint(keys))
    : undefined
}

function isUnique(
  context: EncodeContext,
  table: Table,
  { keys, where, nullsDistinct }: UniqueKey,
  rows: readonly StoredRow[],
): Term {
  const entries = rows.map((row) => {
    const scope = storedScope(table, row)
    const cells = keysOf(
      keys.map((key) => context.expression(key, scope)),
      keys,
    )
    const indexed = where ? isTrue(context.expression(where, scope)) : smt.TRUE
    return { counts: smt.all([row.present, indexed, nullsDistinct ? noneNull(cells) : smt.TRUE]), keys: cells }
  })
  const known = constantKeys(entries)
  if (known) return smt.constant(new Set(known).size === known.length)
  context.spend(entries.length ** 2)
  const clashes = entries.flatMap((one, index) =>
    entries.slice(0, index).map((other) => smt.all([one.counts, other.counts, allIdentical(one.keys, other.keys)])),
  )
  return smt.not(smt.any(clashes))
}

function hasParents(table: Table, key: ForeignKey, rows: readonly StoredRow[], parentRows: readonly StoredRow[]): Term {
  const parent = key.parent()
  const types = key.parentColumns.map((position) => at(parent.columns, position))
  const parents = parentRows.map((row) => ({
    counts: row.present,
    keys: keysOf(cellsAt(parent, row, key.parentColumns), types),
  }))
  const known = new Set(constantKeys(parents))
  return smt.all(
    rows.map((row) => {
      const keys = keysOf(cellsAt(table, row, key.columns), types)
      const exempt = key.matchFull ? smt.all(keys.map(({ isNull }) => isNull)) : smt.not(noneNull(keys))
      const found = known.has(fingerprint(keys))
        ? smt.TRUE
        : smt.any(parents.map((other) => smt.and(other.counts, allIdentical(keys, other.keys))))
      return smt.implies(row.present, smt.or(exempt, smt.and(noneNull(keys), found)))
    }),
  )
}

/** The values are 1 to the number of rows, in any order. */
function isGapless(cells: readonly EncodedCell[], rows: readonly StoredRow[]): Term {
  const size = smt.count(rows.map(({ present }) => present))
  const isTaken = (value: Term): Term =>
    smt.any(
      rows.map(({ present }, index) =>
        smt.and(present, allIdentical([at(cells, index)], [{ isNull: smt.FALSE, value }])),
      ),
    )
  return smt.all(
    rows.map((_, index) => smt.implies(smt.less(smt.constant(index), size), isTaken(smt.constant(index + 1)))),
  )
}

/** The condition that the rows meet the constraint. */
export function encodeConstraint(
  context: EncodeContext,
  constraint: TableConstraint,
  rowsOf: (table: Table) => readonly StoredRow[],
): Term {
  const { table } = constraint
  const rows = rowsOf(table)
  const everyRow = (holds: (row: StoredRow) => Term): Term =>
    smt.all(rows.map((row) => smt.implies(row.present, holds(row))))
  switch (constraint.kind) {
    case 'check':
      return everyRow((row) => {
        const cell = context.expression(constraint.condition, storedScope(table, row))
        return smt.not(smt.or(isFalse(cell), surelyFails([cell])))
      })
    case 'generated':
      return everyRow((row) => {
        const cell = context.expression(constraint.value, storedScope(table, row))
        return smt.and(allIdentical(cellsAt(table, row, [constraint.position]), [cell]), smt.not(surelyFails([cell])))
      })
    case 'notNull':
      return everyRow((row) => noneNull(cellsAt(table, row, [constraint.position])))
    case 'gapless':
      return isGapless(
        rows.flatMap((row) => cellsAt(table, row, [constraint.position])),
        rows,
      )
    case 'unique':
      return isUnique(context, table, constraint.key, rows)
    case 'foreignKey':
      return hasParents(table, constraint.key, rows, rowsOf(constraint.key.parent()))
  }
}
