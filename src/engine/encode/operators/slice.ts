// LIMIT and OFFSET.
import { at } from '../../../core/algebra/lists.js'
import { hasNoTies } from '../../../core/algebra/dependencies.js'
import type { RelationOf, Slice } from '../../../core/algebra/operators.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term, TRUE } from '../../smt/index.js'
import { type EncodedCell, cellOf, type ErrorConditions, failureOfAll, nullCell } from '../values/cell.js'
import { type EncodedBag, type EncodeContext, type EncodedRow, type RowScope, scopesOf } from '../context.js'
import { membersOf, Ordering, sortKeys } from './ordering.js'
import { bagOf, onlyIf, using } from './rows.js'

/** The positions that LIMIT and OFFSET keep: `count` of them, or all if that is NULL, from `offset` on. */
export interface SliceRange {
  readonly offset: Term
  readonly count: EncodedCell
  readonly failure?: ErrorConditions
}

export function encodeRange(context: EncodeContext, slice: Slice | undefined, scope: RowScope | undefined): SliceRange {
  const offset = slice?.offset ? context.expression(slice.offset, scope) : cellOf(smt.ZERO)
  const count = slice?.count ? context.expression(slice.count, scope) : { isNull: TRUE, value: smt.ZERO }
  return { offset: smt.ite(offset.isNull, smt.ZERO, offset.value), count, failure: failureOfAll([offset, count]) }
}

function isBeforeEnd({ offset, count }: SliceRange, position: Term): Term {
  return smt.or(count.isNull, smt.less(position, smt.add(offset, count.value)))
}

export function isInRange(range: SliceRange, position: Term): Term {
  return smt.and(smt.atMost(range.offset, position), isBeforeEnd(range, position))
}

/** Whether the range keeps all of so many rows, whatever their order. */
export function keepsAll(range: SliceRange, rows: number): boolean {
  return range.offset === smt.ZERO && isBeforeEnd(range, smt.constant(rows - 1)) === TRUE
}

/** A made-up row that carries an error of the LIMIT itself, such as a negative count, to the result. */
function failingRows(failure: ErrorConditions | undefined, cells: readonly EncodedCell[]): EncodedRow[] {
  return failure && failure.surely !== FALSE ? [{ present: failure.surely, cells, raisesError: TRUE, origin: 0 }] : []
}

export function encodeLimit(
  context: EncodeContext,
  { input, order, slice }: RelationOf<'limit'>,
  outer: RowScope | undefined,
): EncodedBag {
  const [unsorted, layout] = [context.relation(input, outer), context.layout(input)]
  const keys = scopesOf(layout, unsorted.rows, outer).map((scope) => sortKeys(context, order, scope))
  const { rows, mayFail } = using(unsorted, keys)
  const range = encodeRange(context, slice, outer)
  const ordering = new Ordering(context, rows, keys, order, hasNoTies(input, order))
  const members = membersOf(rows)

  const isKept = (index: number): Term => {
    if (keepsAll(range, rows.length)) return TRUE
    if (!slice.withTies) return isInRange(range, ordering.position(index, members))
    const rank = smt.count(members.map((other) => smt.and(other.when, ordering.strictlyBefore(other.index, index))))
    const skipped = range.offset === smt.ZERO ? FALSE : smt.less(ordering.position(index, members), range.offset)
    return smt.all([smt.not(skipped), isBeforeEnd(range, rank), isBeforeEnd(range, range.offset)])
  }
  const kept = members.map(({ index }) => onlyIf(at(rows, index), isKept(index)))
  const failing = failingRows(
    range.failure,
    layout.columns.map(({ type }) => nullCell(type)),
  )
  return bagOf([...kept, ...failing], mayFail, range.failure?.maybe ?? FALSE)
}
