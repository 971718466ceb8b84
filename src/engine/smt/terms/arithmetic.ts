import { at, range } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'
import { equal, less } from './compare.js'
import { and, ite, not } from './logic.js'
import { type Alternatives, constantAlternativesOf, exactlyCounts, forEach, forEachPair } from './table.js'
import { apply, asNumber, byId, compound, constant, type Fn, isConstant, ONE, type Term, ZERO } from './term.js'

const BOUND_LIMIT = 2 ** 40

/**
 * Makes a term with a known range. The range is held in doubles, so an end that is large enough to have been rounded is
 * dropped.
 */
function bounded(
  operator: 'add' | 'scale',
  sort: Term['sort'],
  args: readonly Term[],
  low: number,
  high: number,
): Term {
  return compound(
    operator,
    sort,
    args,
    Math.abs(low) < BOUND_LIMIT ? low : -Infinity,
    Math.abs(high) < BOUND_LIMIT ? high : Infinity,
  )
}

export function sum(terms: readonly Term[]): Term {
  let offset: Numeric = 0
  let factors: Map<Term, Numeric> | undefined
  for (const term of terms) {
    for (const part of term.operator === 'add' ? term.args : [term]) {
      if (isConstant(part)) {
        offset = numeric.add(offset, asNumber(part.value))
        continue
      }
      const [factor, base] =
        part.operator === 'scale' ? [asNumber(at(part.args, 0).value), at(part.args, 1)] : [1, part]
      factors ??= new Map()
      factors.set(base, numeric.add(factors.get(base) ?? 0, factor))
    }
  }
  if (!factors) return constant(offset)

  const parts = [constant(offset), ...[...factors].map(([base, factor]) => scale(factor, base))].filter(
    (part) => part !== ZERO,
  )
  if (parts.length < 2) return parts[0] ?? ZERO
  let [low, high] = [0, 0]
  for (const part of parts) [low, high] = [low + part.low, high + part.high]
  return bounded('add', parts.some((part) => part.sort === 'real') ? 'real' : 'int', parts.sort(byId), low, high)
}

export function add(left: Term, right: Term): Term {
  return sum([left, right])
}

export function subtract(left: Term, right: Term): Term {
  return sum([left, scale(-1, right)])
}

export function scale(factor: Numeric, term: Term): Term {
  if (factor === 1) return term
  if (factor === 0) return ZERO
  if (isConstant(term)) return constant(numeric.multiply(factor, asNumber(term.value)))
  if (term.operator === 'scale')
    return scale(numeric.multiply(factor, asNumber(at(term.args, 0).value)), at(term.args, 1))
  const scaled = term.sort === 'real' ? onTable(term, (value) => numeric.multiply(factor, value)) : undefined
  if (scaled) return scaled
  if (term.operator === 'add' && numeric.isInteger(factor)) return sum(term.args.map((part) => scale(factor, part)))
  const ends = typeof factor === 'number' ? [factor * term.low, factor * term.high] : [-Infinity, Infinity]
  const sort = numeric.isInteger(factor) ? term.sort : 'real'
  return bounded('scale', sort, [constant(factor), term], Math.min(...ends), Math.max(...ends))
}

/** How many of the conditions hold. */
export function count(conditions: readonly Term[]): Term {
  return sum(conditions.map((condition) => ite(condition, ONE, ZERO)))
}

/**
 * The term where the condition holds, and 0 elsewhere. If the term is a count, the result is a count too, which is
 * cheaper to solve.
 */
export function where(condition: Term, term: Term): Term {
  const parts = term.operator === 'add' ? term.args : [term]
  const isCount = parts.every((part) => isConstant(part) || (part.low === 0 && indicator(part)))
  if (!isCount) return ite(condition, term, ZERO)
  return sum(
    parts.map((part) =>
      isConstant(part) ? ite(condition, part, ZERO) : ite(and(condition, indicator(part) ?? condition), ONE, ZERO),
    ),
  )
}

const MAX_CASES = 64

/** For a term that is either n or n + 1: the condition under which it is n + 1. */
function indicator({ operator, args, low, high }: Term): Term | undefined {
  if (operator !== 'ite' || high - low !== 1 || !args.slice(1).every(isConstant)) return undefined
  return at(args, 1).value === high ? at(args, 0) : not(at(args, 0))
}

/**
 * The possible values of a term that has only a few, such as a count. Splitting on them keeps products and quotients
 * linear.
 */
export function casesOf(term: Term): Alternatives | undefined {
  const table = constantAlternativesOf(term)
  if (table || term.sort !== 'int' || !(term.high - term.low <= MAX_CASES)) return table
  const indicators =
    term.operator === 'add' ? term.args.filter((part) => !isConstant(part)).map(indicator) : [undefined]
  const conditions = indicators.every((condition) => condition !== undefined)
    ? exactlyCounts(indicators)
    : range(term.high - term.low + 1).map((offset) => equal(term, constant(term.low + offset)))
  return new Map(conditions.map((when, offset) => [constant(term.low + offset), when]))
}

/** Computes on each pair of values if both terms have few, and else on each value of `right`. */
function byCases(left: Term, right: Term, compute: (left: Term, right: Numeric) => Term): Term | undefined {
  const rights = casesOf(right)
  if (!rights) return undefined
  const step = (a: Term, b: Term): Term => compute(a, asNumber(b.value))
  return (
    (rights.size > 1 ? forEachPair(casesOf(left), rights, step) : undefined) ??
    forEach(rights, (value) => step(left, value))
  )
}

/** Computes on each value of a table of constants. */
export function onTable(term: Term, compute: (value: Numeric) => Numeric): Term | undefined {
  const table = constantAlternativesOf(term)
  return table && forEach(table, ({ value }) => constant(compute(asNumber(value))))
}

function productOf(sort: 'int' | 'real'): Fn {
  const fn: Fn = {
    name: 'product',
    sort,
    evaluate: ([left, right]) => numeric.multiply(asNumber(left), asNumber(right)),
    axiom: (product) => equal(product, apply(fn, product.args.toReversed())),
  }
  return fn
}

const PRODUCT = { int: productOf('int'), real: productOf('real') }
const RATIO: Fn = {
  name: 'ratio',
  sort: 'real',
  evaluate: ([left, right]) => numeric.divide(asNumber(left), asNumber(right)),
}

function splitFactor(term: Term): [Numeric, Term] {
  return term.operator === 'scale' ? [asNumber(at(term.args, 0).value), at(term.args, 1)] : [1, term]
}

export function multiply(left: Term, right: Term): Term {
  if (isConstant(left)) return scale(asNumber(left.value), right)
  if (isConstant(right)) return scale(asNumber(right.value), left)
  const [[leftFactor, a], [rightFactor, b]] = [splitFactor(left), splitFactor(right)]
  const product =
    byCases(a, b, (term, value) => scale(value, term)) ??
    byCases(b, a, (term, value) => scale(value, term)) ??
    apply(PRODUCT[a.sort === 'int' && b.sort === 'int' ? 'int' : 'real'], [a, b].sort(byId))
  return scale(numeric.multiply(leftFactor, rightFactor), product)
}

/** The exact quotient, and 0 for a zero divisor. */
export function divide(left: Term, right: Term): Term {
  const [[leftFactor, a], [rightFactor, b]] = [splitFactor(left), splitFactor(right)]
  const quotient = byCases(a, b, (term, value) => scale(numeric.divide(1, value), term)) ?? apply(RATIO, [a, b])
  return scale(numeric.divide(leftFactor, rightFactor), quotient)
}

export function floor(term: Term): Term {
  if (term.sort === 'int') return term
  return onTable(term, numeric.floor) ?? compound('floor', 'int', [term])
}

export function floorDivide(term: Term, divisor: number): Term {
  return floor(scale(numeric.divide(1, divisor), term))
}

export function absolute(term: Term): Term {
  return ite(less(term, ZERO), scale(-1, term), term)
}
