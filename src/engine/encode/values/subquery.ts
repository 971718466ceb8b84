// EXISTS, IN, ANY and scalar subqueries.
import { at } from '../../../core/algebra/lists.js'
import type { ExpressionOf } from '../../../core/algebra/operators.js'
import { asSet } from '../../../core/algebra/reshape.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term } from '../../smt/index.js'
import {
  type EncodedCell,
  cellOf,
  conditionCell,
  failureOf,
  firstCell,
  isFalse,
  isTrue,
  mayFail,
  nullCell,
  surelyFails,
  withFailure,
} from './cell.js'
import type { EncodedBag, EncodeContext, RowScope } from '../context.js'

/** The engine may stop at the first row that meets the condition, and then sees no other row's error. */
function encodeSome(bag: EncodedBag, conditions: readonly EncodedCell[]): EncodedCell {
  const tests = bag.rows.map(({ present, raisesError }, index) => {
    const condition = at(conditions, index)
    return {
      present,
      condition,
      matches: smt.and(present, isTrue(condition)),
      fails: smt.or(smt.and(raisesError, smt.not(isFalse(condition))), surelyFails([condition])),
    }
  })
  const yes = smt.any(tests.map(({ matches }) => matches))
  const no = smt.all(tests.map(({ present, condition }) => smt.implies(present, isFalse(condition))))
  const maybe = smt.or(
    bag.mayFail,
    smt.any(tests.map(({ present, condition }) => smt.and(present, mayFail([condition])))),
  )
  if (maybe === FALSE) return conditionCell(yes, no)
  const spared = smt.any(tests.map(({ matches, fails }) => smt.and(matches, smt.not(fails))))
  const surely = smt.and(smt.not(spared), smt.any(tests.map(({ present, fails }) => smt.and(present, fails))))
  return conditionCell(yes, no, failureOf(surely, maybe))
}

function atLeastTwo(conditions: readonly Term[]): Term {
  let [one, two] = [FALSE, FALSE]
  for (const condition of conditions) [one, two] = [smt.or(one, condition), smt.or(two, smt.and(one, condition))]
  return two
}

export function encodeSubquery(
  context: EncodeContext,
  expression: ExpressionOf<'exists' | 'some' | 'scalar'>,
  outer: RowScope | undefined,
): EncodedCell {
  if (expression.kind === 'scalar') {
    const { rows, mayFail: rowsMayFail } = context.relation(expression.relation, outer)
    const cell = firstCell(
      rows.map(({ present, cells }) => [present, at(cells, 0)]),
      nullCell(expression.type),
    )
    const several = atLeastTwo(rows.map(({ present }) => present))
    const raisesError = smt.any(rows.map(({ present, raisesError }) => smt.and(present, raisesError)))
    return withFailure(cell, failureOf(smt.or(several, raisesError), smt.or(several, rowsMayFail)))
  }
  const relation = asSet(expression.relation)
  const [bag, layout] = [context.relation(relation, outer), context.layout(relation)]
  context.spend(bag.rows.length)
  if (expression.kind === 'some')
    return encodeSome(
      bag,
      bag.rows.map(({ cells }) => context.expression(expression.condition, { layout, cells, outer })),
    )
  const { value, failure } = encodeSome(
    bag,
    bag.rows.map(() => cellOf(smt.TRUE)),
  )
  return { isNull: FALSE, value, failure }
}
