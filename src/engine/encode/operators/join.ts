// Joins. Where a key allows a row only one partner, the result has n rows instead of n².
import { isLateral, matchesAtMostOnce } from '../../../core/algebra/dependencies.js'
import { at } from '../../../core/algebra/lists.js'
import type { RelationOf } from '../../../core/algebra/operators.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term } from '../../smt/index.js'
import { type EncodedCell, firstCell, mayFail, nullCell, surelyFails } from '../values/cell.js'
import type { EncodedBag, EncodeContext, Layout, EncodedRow, RowScope } from '../context.js'
import { bagOf, onlyIf, passes, withCells } from './rows.js'

/** Two rows that meet the condition where `meets` holds. */
interface JoinMatch {
  readonly left: EncodedRow
  readonly right: EncodedRow
  readonly meets: Term
  readonly raisesError: Term
}

const keyedSides = new WeakMap<RelationOf<'join'>, Record<'left' | 'right', boolean>>()

/** Which sides offer at most one partner to a row of the other. */
function keyed(join: RelationOf<'join'>): Record<'left' | 'right', boolean> {
  const sides = keyedSides.get(join) ?? {
    left: join.type === 'inner' && !isLateral(join) && matchesAtMostOnce(join, 'left'),
    right: join.type !== 'full' && matchesAtMostOnce(join, 'right'),
  }
  keyedSides.set(join, sides)
  return sides
}

function padding({ columns }: Layout): EncodedCell[] {
  return columns.map(({ type }) => nullCell(type))
}

function joined({ left, right, meets, raisesError }: JoinMatch): EncodedRow {
  return {
    present: smt.all([left.present, right.present, meets]),
    cells: [...left.cells, ...right.cells],
    raisesError,
    origin: left.origin + right.origin,
  }
}

function isPartner(match: JoinMatch, side: 'left' | 'right'): Term {
  return smt.and(match[side].present, match.meets)
}

function hasPartner(matches: readonly JoinMatch[], side: 'left' | 'right'): Term {
  return smt.any(matches.map((match) => isPartner(match, side)))
}

/** Joins `row` to its partner on `side`, when it can have at most one. `otherwise` is the padding of an outer join. */
function merged(
  row: EncodedRow,
  matches: readonly JoinMatch[],
  side: 'left' | 'right',
  otherwise: readonly EncodedCell[] | undefined,
): EncodedRow[] {
  const fallback = otherwise ?? matches.at(-1)?.[side].cells
  if (!fallback) return []
  const partners = matches.map((match) => isPartner(match, side))
  const cells = fallback.map((cell, position) =>
    firstCell(
      matches.map((match, index) => [at(partners, index), at(match[side].cells, position)]),
      cell,
    ),
  )
  return [
    {
      present: otherwise ? row.present : smt.and(row.present, smt.any(partners)),
      cells: side === 'right' ? [...row.cells, ...cells] : [...cells, ...row.cells],
      raisesError: smt.or(
        row.raisesError,
        smt.any(matches.map(({ raisesError }, index) => smt.and(raisesError, at(partners, index)))),
      ),
      origin: row.origin,
    },
  ]
}

export function encodeJoin(context: EncodeContext, join: RelationOf<'join'>, outer: RowScope | undefined): EncodedBag {
  const [leftLayout, rightLayout] = [context.layout(join.left), context.layout(join.right)]
  const left = context.relation(join.left, outer)
  const fixedRight = isLateral(join) ? undefined : context.relation(join.right, outer)
  const failures = [left.mayFail, fixedRight?.mayFail ?? FALSE]

  const byRight = new Map<EncodedRow, JoinMatch[]>(fixedRight?.rows.map((row) => [row, []]))
  const byLeft = left.rows.map((leftRow) => {
    const scope = { layout: leftLayout, cells: leftRow.cells, outer }
    const right = fixedRight ?? context.relation(join.right, scope)
    if (!fixedRight) failures.push(smt.and(leftRow.present, right.mayFail))
    context.spend(right.rows.length)
    const matches: JoinMatch[] = []
    for (const rightRow of right.rows) {
      const condition = context.expression(join.condition, { layout: rightLayout, cells: rightRow.cells, outer: scope })
      if (condition.failure) failures.push(smt.all([leftRow.present, rightRow.present, mayFail([condition])]))
      const meets = passes(condition)
      if (meets === FALSE) continue
      const match = {
        left: leftRow,
        right: rightRow,
        meets,
        raisesError: smt.any([leftRow.raisesError, rightRow.raisesError, surelyFails([condition])]),
      }
      matches.push(match)
      byRight.get(rightRow)?.push(match)
    }
    return matches
  })

  const sides = keyed(join)
  const fewerOnRight =
    byRight.size < left.rows.length ||
    (byRight.size === left.rows.length && (fixedRight?.rows[0]?.origin ?? 0) < (left.rows[0]?.origin ?? 0))
  if (sides.left && (!sides.right || fewerOnRight)) {
    return bagOf(
      [...byRight].flatMap(([row, matches]) => merged(row, matches, 'left', undefined)),
      ...failures,
    )
  }
  const rightPadding = join.type === 'inner' ? undefined : padding(rightLayout)
  if (sides.right)
    return bagOf(
      left.rows.flatMap((row, index) => merged(row, at(byLeft, index), 'right', rightPadding)),
      ...failures,
    )

  const rows = left.rows.flatMap((row, index) => {
    const matches = at(byLeft, index)
    const unmatched = rightPadding
      ? [onlyIf(withCells(row, [...row.cells, ...rightPadding]), smt.not(hasPartner(matches, 'right')))]
      : []
    return [...matches.map(joined), ...unmatched]
  })
  if (join.type === 'full') {
    for (const [row, matches] of byRight)
      rows.push(onlyIf(withCells(row, [...padding(leftLayout), ...row.cells]), smt.not(hasPartner(matches, 'left'))))
  }
  return bagOf(rows, ...failures)
}
