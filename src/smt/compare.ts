import * as numeric from '../algebra/numeric.js'
import type { Value } from '../algebra/type.js'
import { all, and, any, iff, isConstantTable, mapBranches, not } from './logic.js'
import { annotations, asNumber, compound, constant, FALSE, isConstant, type Term, TRUE } from './term.js'

function compareCodePoints(left: string, right: string): number {
  let index = 0
  while (index < left.length && left[index] === right[index]) index++
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1)
}

/** Orders two values of one sort. */
export function compareValues(left: Value, right: Value): number {
  if (typeof left === 'string' && typeof right === 'string') return compareCodePoints(left, right)
  if (typeof left === 'boolean') return Number(left) - Number(right)
  return numeric.compare(asNumber(left), asNumber(right))
}

/** The order of two terms, where it is known without solving. */
function knownOrder(left: Term, right: Term): number | undefined {
  if (left === right) return 0
  if (left.value !== undefined && right.value !== undefined) return compareValues(left.value, right.value)
  if (left.high < right.low) return -1
  if (left.low > right.high) return 1
  const first = annotations.ascending.get(left)
  const second = first && annotations.ascending.get(right)
  return second && first.family === second.family ? first.index - second.index : undefined
}

/** A sum exceeds its least value when one of its parts does, so `count > 0` needs no arithmetic. */
function exceedsLeast(sum: Term): Term {
  return any(sum.args.map((part) => less(constant(part.low), part)))
}

export function equal(left: Term, right: Term): Term {
  if (left.sort === 'bool') return iff(left, right)
  const order = knownOrder(left, right)
  if (order !== undefined) return order === 0 ? TRUE : FALSE
  if (isConstant(left)) return equal(right, left)
  if (isConstant(right)) {
    if (isConstantTable(left)) return mapBranches(left, (branch) => equal(branch, right))
    if (left.operator === 'add' && left.low === right.value) return not(exceedsLeast(left))
  }
  return compound('eq', 'bool', left.id < right.id ? [left, right] : [right, left])
}

export function less(left: Term, right: Term): Term {
  if (left.sort === 'bool') return and(not(left), right)
  const order = knownOrder(left, right)
  if (order !== undefined) return order < 0 ? TRUE : FALSE
  if (left.low >= right.high || right.value === '') return FALSE
  if (isConstant(right)) {
    if (isConstantTable(left)) return mapBranches(left, (branch) => less(branch, right))
    // One form for `x < 5` and `x <= 4`.
    if (left.sort === 'int' && right.sort === 'int')
      return not(less(constant(numeric.subtract(asNumber(right.value), 1)), left))
  } else if (isConstant(left)) {
    if (isConstantTable(right)) return mapBranches(right, (branch) => less(left, branch))
    if (right.operator === 'add' && right.low === left.value) return exceedsLeast(right)
  }
  return compound('lt', 'bool', [left, right])
}

export function atMost(left: Term, right: Term): Term {
  return not(less(right, left))
}

/**
 * The condition that the terms ascend strictly. From now on comparisons among them fold,
 * so every formula that holds them must assert it.
 */
export function declareAscending(terms: readonly Term[]): Term {
  const [family] = terms
  if (!family) return TRUE
  terms.forEach((term, index) => annotations.ascending.set(term, { family, index }))
  return all(terms.slice(1).map((term, index) => compound('lt', 'bool', [terms[index] ?? family, term])))
}
