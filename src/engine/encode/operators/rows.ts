// What operators do to single rows.
import { at } from '../../../core/algebra/lists.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term } from '../../smt/index.js'
import { type EncodedCell, isTrue, mayFail, surelyFails } from '../values/cell.js'
import type { EncodedBag, EncodedRow } from '../context.js'

/** The row, present only where `condition` holds too. */
export function onlyIf(row: EncodedRow, condition: Term): EncodedRow {
  return {
    present: smt.and(row.present, condition),
    cells: row.cells,
    raisesError: row.raisesError,
    origin: row.origin,
  }
}

export function withCells(row: EncodedRow, cells: readonly EncodedCell[]): EncodedRow {
  return { present: row.present, cells, raisesError: row.raisesError, origin: row.origin }
}

export function bagOf(rows: readonly EncodedRow[], ...failures: readonly Term[]): EncodedBag {
  return { rows: rows.filter(({ present }) => present !== FALSE), mayFail: smt.any(failures) }
}

/**
 * The bag with the errors of `cells[i]` charged to row i. An error in a cell counts only once an operator uses the
 * cell.
 */
export function using(bag: EncodedBag, cells: readonly (readonly EncodedCell[])[]): EncodedBag {
  if (cells.every((used) => used.every(({ failure }) => !failure))) return bag
  const rows = bag.rows.map((row, index) => ({
    ...row,
    raisesError: smt.or(row.raisesError, surelyFails(at(cells, index))),
  }))
  return {
    rows,
    mayFail: smt.any([bag.mayFail, ...rows.map(({ present }, index) => smt.and(present, mayFail(at(cells, index))))]),
  }
}

/** A row whose condition raises an error is kept, so that the error counts unless something else discards the row. */
export function passes(condition: EncodedCell): Term {
  return condition.failure ? smt.or(isTrue(condition), condition.failure.surely) : isTrue(condition)
}

export function filtered(bag: EncodedBag, conditions: readonly EncodedCell[]): EncodedBag {
  const used = using(
    bag,
    conditions.map((condition) => [condition]),
  )
  return bagOf(
    used.rows.map((row, index) => onlyIf(row, passes(at(conditions, index)))),
    used.mayFail,
  )
}

export function anyPresent(rows: readonly EncodedRow[]): Term {
  return smt.any(rows.map(({ present }) => present))
}

export function anyRaisesError(rows: readonly EncodedRow[]): Term {
  return smt.any(
    rows.map(({ present, raisesError }) => (raisesError === FALSE ? FALSE : smt.and(present, raisesError))),
  )
}
