import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'
import { isNumeric, type SqlValue } from '../../../core/algebra/type.js'
import { all, and, any, iff, not } from './logic.js'
import { alternativesOf, forEachPair } from './table.js'
import { annotations, asNumber, compound, constant, FALSE, isConstant, type Term, TRUE } from './term.js'

function compareCodePoints(left: string, right: string): number {
  let index = 0
  while (index < left.length && left[index] === right[index]) index++
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1)
}

/** Orders two values of one sort. */
export function compareValues(left: SqlValue, right: SqlValue): number {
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

/**
 * Solves `c * x = value` or `x + c = value` for `x`, which is `part`. `falling` says that `c` is a negative factor, so
 * that `<` turns round.
 */
function solved(term: Term, value: Numeric): { part: Term; value: Numeric; falling: boolean } | undefined {
  if ((term.operator !== 'scale' && term.operator !== 'add') || term.args.length !== 2) return undefined
  const [known, part] = term.args.toSorted((left, right) => Number(isConstant(right)) - Number(isConstant(left)))
  if (!known || !part || !isConstant(known)) return undefined
  const operand = asNumber(known.value)
  if (term.operator === 'add') return { part, value: numeric.subtract(value, operand), falling: false }
  return { part, value: numeric.divide(value, operand), falling: numeric.compare(operand, 0) < 0 }
}

/** States `f(x) > bound` as a condition on `x`, for an integer function that never decreases. */
function exceeds(term: Term, bound: Numeric): Term | undefined {
  const least = term.operator === 'floor' ? numeric.add(bound, 1) : term.fn?.firstAbove?.(bound)
  return least === undefined ? undefined : not(less(at(term.args, 0), constant(least)))
}

function equalsNumber(term: Term, value: Numeric): Term | undefined {
  if (term.sort === 'int' && !numeric.isInteger(value)) return FALSE
  if (term.operator === 'add' && term.low === value) return not(exceedsLeast(term))
  const simpler = solved(term, value)
  if (simpler) return equal(simpler.part, constant(simpler.value))
  const [reached, passed] = [exceeds(term, numeric.subtract(value, 1)), exceeds(term, value)]
  return reached && passed && and(reached, not(passed))
}

function compareTables(left: Term, right: Term, compare: (left: Term, right: Term) => Term): Term | undefined {
  if (left.operator !== 'ite' && right.operator !== 'ite') return undefined
  const [first, second] = [alternativesOf(left), alternativesOf(right)]
  const families = new Set(
    [...(first?.keys() ?? []), ...(second?.keys() ?? [])].map((value) => annotations.ascending.get(value)?.family),
  )
  // Values of different families are not known to differ, so splitting on them would gain nothing.
  return families.size === 1 || isConstant(left) || isConstant(right) ? forEachPair(first, second, compare) : undefined
}

export function equal(left: Term, right: Term): Term {
  if (left.sort === 'bool') return iff(left, right)
  const order = knownOrder(left, right)
  if (order !== undefined) return order === 0 ? TRUE : FALSE
  if (isConstant(left)) return equal(right, left)
  const byCases = compareTables(left, right, equal)
  if (byCases) return byCases
  const simpler = isNumeric(right.value) ? equalsNumber(left, right.value) : undefined
  const known = right.value === undefined ? undefined : left.fn?.equals?.(left.args, right.value)
  return simpler ?? known ?? compound('eq', 'bool', left.id < right.id ? [left, right] : [right, left])
}

function aboveNumber(term: Term, bound: Numeric): Term | undefined {
  if (term.sort === 'int' && !numeric.isInteger(bound)) return less(constant(numeric.floor(bound)), term)
  if (term.operator === 'add' && term.low === bound) return exceedsLeast(term)
  const simpler = solved(term, bound)
  if (!simpler) return exceeds(term, bound)
  return simpler.falling ? less(simpler.part, constant(simpler.value)) : less(constant(simpler.value), simpler.part)
}

function belowNumber(term: Term, bound: Numeric): Term | undefined {
  // One form for `x < 5` and `x <= 4`.
  if (term.sort === 'int')
    return not(less(constant(numeric.isInteger(bound) ? numeric.subtract(bound, 1) : bound), term))
  const simpler = solved(term, bound)
  if (!simpler) return undefined
  return simpler.falling ? less(constant(simpler.value), simpler.part) : less(simpler.part, constant(simpler.value))
}

export function less(left: Term, right: Term): Term {
  if (left.sort === 'bool') return and(not(left), right)
  const order = knownOrder(left, right)
  if (order !== undefined) return order < 0 ? TRUE : FALSE
  if (left.low >= right.high || right.value === '') return FALSE
  const byCases = compareTables(left, right, less)
  if (byCases) return byCases
  const simpler = isNumeric(left.value)
    ? aboveNumber(right, left.value)
    : isNumeric(right.value)
      ? belowNumber(left, right.value)
      : undefined
  return simpler ?? compound('lt', 'bool', [left, right])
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
