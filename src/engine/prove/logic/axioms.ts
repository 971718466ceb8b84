// Facts about SUM, COUNT, MIN and MAX that follow from their definitions, stated with `exists` alone.
import { zip } from '../../../core/algebra/lists.js'
import { toDouble } from '../../../core/algebra/numeric.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, isNumeric } from '../../../core/algebra/type.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import { numberDomain } from '../../encode/index.js'
import type { BagPart } from '../form/bag.js'
import { exists, existsWhere, onlyOutput, open, several, type Reducer } from '../form/nested.js'
import { and, compare, constant, holds, identical, implies, not, or, same, unknownsIn } from '../form/scalar.js'
import { isField } from '../form/tables.js'

function isCount(part: BagPart): boolean {
  return part.every((block) => onlyOutput(block) === constant(1, BIGINT))
}

function isAttained(term: Expression, part: BagPart): Expression {
  return existsWhere(part, (block) => identical(onlyOutput(block), term))
}

export function basicAxioms(term: Expression, reducer: Reducer): Expression[] {
  if (reducer === 'exists' || typeof reducer === 'object') return []
  const part = open(term)
  const isInhabited = exists(part)
  if (reducer === 'total') {
    const zero = constant(0, BIGINT)
    return [
      or(isInhabited, same(term, zero)),
      ...(isCount(part) ? [implies(isInhabited, holds(compare('>', term, zero)))] : []),
    ]
  }
  const attained = implies(isInhabited, isAttained(term, part))
  if (reducer === 'some') return [attained]
  return [
    attained,
    not(existsWhere(part, (block) => holds(compare(reducer === 'min' ? '<' : '>', onlyOutput(block), term)))),
  ]
}

/**
 * Facts that relate a sum to how many rows it has. They add row variables, so they are tried only when cheaper facts
 * have failed.
 */
export function sizeAxioms(term: Expression): Expression[] {
  const part = open(term)
  const [zero, one] = [constant(0, BIGINT), constant(1, BIGINT)]
  const [isInhabited, isPlural] = [exists(part), several([part])]
  if (isCount(part)) return [same(isPlural, holds(compare('>', term, one)))]
  const hasNegative = existsWhere(part, (block) => holds(compare('<', onlyOutput(block), zero)))
  return [
    implies(isInhabited, and(or(isPlural, isAttained(term, part)), or(hasNegative, holds(compare('>', term, zero))))),
  ]
}

const LEAST_LIMIT = 32_767

/**
 * States that stored integers are within their types' ranges. That is needed only when a constant is near such a limit,
 * as in a checked cast.
 */
export function rangeAxioms(scalars: ReadonlySet<Expression>): Expression[] {
  const isLarge = (scalar: Expression): boolean =>
    scalar.kind === 'constant' &&
    scalar.type.kind === 'integer' &&
    isNumeric(scalar.value) &&
    toDouble(scalar.value) >= LEAST_LIMIT
  if (![...scalars].some(isLarge)) return []
  const compared = [...scalars].filter(({ kind }) => kind === 'compare')
  return unknownsIn(compared).flatMap((term) => {
    const { low, high } = numberDomain(term.type)
    if (!isField(term) || term.type.kind !== 'integer' || low === undefined || high === undefined) return []
    return not(holds(or(compare('<', term, constant(low, BIGINT)), compare('>', term, constant(high, BIGINT)))))
  })
}

/** States that two rows with the same rank among ties are the same row. */
export function distinctRanks(first: Expression, second: Expression): Expression {
  return implies(same(first, second), and(...zip(operandsOf(first), operandsOf(second)).map(([a, b]) => same(a, b))))
}
