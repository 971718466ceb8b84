// What holds of a nested term by its definition, said with `exists` alone.
import { zip } from '../../algebra/lists.js'
import type { Expression } from '../../algebra/operators.js'
import { BIGINT } from '../../algebra/type.js'
import { operandsOf } from '../../algebra/walk.js'
import type { Part } from '../form/bag.js'
import { exists, existsWhere, onlyOutput, open, several, type Reducer } from '../form/nested.js'
import { and, compare, constant, holds, identical, implies, not, or, same } from '../form/scalar.js'

function isCount(part: Part): boolean {
  return part.every((block) => onlyOutput(block) === constant(1, BIGINT))
}

function isAttained(term: Expression, part: Part): Expression {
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

/** Facts about a total that bring in more rows, and so wait until the rest has failed. */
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

/** An order among ties gives each row a rank of its own. */
export function distinctRanks(first: Expression, second: Expression): Expression {
  return implies(same(first, second), and(...zip(operandsOf(first), operandsOf(second)).map(([a, b]) => same(a, b))))
}
