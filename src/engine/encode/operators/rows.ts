// What operators do to single rows.
import { at } from '../../../core/algebra/lists.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term } from '../../smt/index.js'
import { type Cell, isTrue, mayFail, surelyFails } from '../values/cell.js'
import type { Bag, Row } from '../context.js'

/** The row, present only where `condition` holds too. */
export function onlyIf(row: Row, condition: Term): Row {
  return { present: smt.and(row.present, condition), cells: row.cells, doomed: row.doomed, origin: row.origin }
}

export function withCells(row: Row, cells: readonly Cell[]): Row {
  return { present: row.present, cells, doomed: row.doomed, origin: row.origin }
}

export function bagOf(rows: readonly Row[], ...failures: readonly Term[]): Bag {
  return { rows: rows.filter(({ present }) => present !== FALSE), mayFail: smt.any(failures) }
}

/** The bag once an operator has used `cells[i]` on row i, which raises those cells' errors. */
export function using(bag: Bag, cells: readonly (readonly Cell[])[]): Bag {
  if (cells.every((used) => used.every(({ failure }) => !failure))) return bag
  const rows = bag.rows.map((row, index) => ({ ...row, doomed: smt.or(row.doomed, surelyFails(at(cells, index))) }))
  return {
    rows,
    mayFail: smt.any([bag.mayFail, ...rows.map(({ present }, index) => smt.and(present, mayFail(at(cells, index))))]),
  }
}

/** A row whose condition raises an error is kept, so that the error counts unless something else discards the row. */
export function passes(condition: Cell): Term {
  return condition.failure ? smt.or(isTrue(condition), condition.failure.surely) : isTrue(condition)
}

export function filtered(bag: Bag, conditions: readonly Cell[]): Bag {
  const used = using(
    bag,
    conditions.map((condition) => [condition]),
  )
  return bagOf(
    used.rows.map((row, index) => onlyIf(row, passes(at(conditions, index)))),
    used.mayFail,
  )
}

export function anyPresent(rows: readonly Row[]): Term {
  return smt.any(rows.map(({ present }) => present))
}

export function anyDoomed(rows: readonly Row[]): Term {
  return smt.any(rows.map(({ present, doomed }) => (doomed === FALSE ? FALSE : smt.and(present, doomed))))
}
