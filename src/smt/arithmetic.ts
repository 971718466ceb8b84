import { at, range } from '../algebra/lists.js'
import * as numeric from '../algebra/numeric.js'
import type { Numeric, Rounding } from '../algebra/numeric.js'
import { atMost, equal, less } from './compare.js'
import { and, implies, ite, not } from './logic.js'
import { type Alternatives, constantAlternativesOf, exactlyCounts, forEach, forEachPair } from './table.js'
import { apply, asNumber, byId, compound, constant, type Fn, isConstant, ONE, type Term, ZERO } from './term.js'

const BOUND_LIMIT = 2 ** 40

/** Bounds are doubles, so ones that may have been rounded are given up. */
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

const MAX_CASES = 64

/** The condition under which a part of a sum is one more than its least value, if it is never more than that. */
function indicator({ operator, args, low, high }: Term): Term | undefined {
  if (operator !== 'ite' || high - low !== 1 || !args.slice(1).every(isConstant)) return undefined
  return at(args, 1).value === high ? at(args, 0) : not(at(args, 0))
}

/** The few values of a count, or of a table of constants. Splitting on them keeps products and quotients linear. */
function casesOf(term: Term): Alternatives | undefined {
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
function onTable(term: Term, compute: (value: Numeric) => Numeric): Term | undefined {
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

const HALF = numeric.divide(1, 2)

function roundToInteger(term: Term, mode: Rounding): Term {
  if (term.sort === 'int' || mode === 'floor') return floor(term)
  if (mode === 'halfEven') {
    const shifted = add(term, constant(HALF))
    const even = scale(2, floorDivide(floor(shifted), 2))
    return ite(equal(shifted, floor(shifted)), even, floor(shifted))
  }
  const magnitude = floor(add(absolute(term), constant(mode === 'towardZero' ? 0 : HALF)))
  return ite(less(term, ZERO), scale(-1, magnitude), magnitude)
}

/** Rounds to `places` decimal places. */
export function round(term: Term, places: number, mode: Rounding): Term {
  return (
    onTable(term, (value) => numeric.round(value, places, mode)) ??
    scale(numeric.powerOfTen(-places), roundToInteger(scale(numeric.powerOfTen(places), term), mode))
  )
}

/** A rounding that keeps about `digits` significant digits. The solver knows how far it can stray. */
function approximation(name: string, digits: number, rounded: (value: Numeric) => Numeric): Fn {
  return {
    name,
    sort: 'real',
    evaluate: ([value]) => rounded(asNumber(value)),
    axiom: (result) => {
      const exact = at(result.args, 0)
      const close = atMost(absolute(subtract(result, exact)), scale(numeric.powerOfTen(1 - digits), absolute(exact)))
      return exact.sort === 'int'
        ? and(close, implies(less(absolute(exact), constant(10 ** (digits - 1))), equal(result, exact)))
        : close
    },
  }
}

function clamped(double: number): Numeric {
  return numeric.fromDouble(Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, double)))
}

const NEAREST_FLOAT = {
  32: approximation('nearestFloat32', 8, (value) => clamped(Math.fround(numeric.toDouble(value)))),
  64: approximation('nearestFloat64', 16, (value) => clamped(numeric.toDouble(value))),
}

export function nearestFloat(term: Term, bits: 32 | 64): Term {
  const fn = NEAREST_FLOAT[bits]
  if (term.fn === fn || (term.sort === 'int' && Math.max(-term.low, term.high) < 2 ** 24)) return term
  return onTable(term, (value) => asNumber(fn.evaluate?.([value]))) ?? apply(fn, [term])
}

/** PostgreSQL holds a numeric in base 10,000: the exponent of its leading digit, and that digit. */
function leadingDigit(value: Numeric): [weight: number, digit: number] {
  const magnitude = Math.abs(numeric.toDouble(value))
  if (magnitude === 0) return [0, 0]
  const weight = Math.floor(Math.log10(magnitude) / 4)
  return [weight, Math.floor(Math.abs(numeric.toDouble(numeric.multiply(value, numeric.powerOfTen(-4 * weight)))))]
}

function roundAtWeight(value: Numeric, weight: number): Numeric {
  return numeric.round(value, Math.max(16 - 4 * weight, 0), 'halfAwayFromZero')
}

const ROUNDED_QUOTIENT = approximation('roundedQuotient', 16, (value) => roundAtWeight(value, leadingDigit(value)[0]))

/** PostgreSQL's numeric division. To the solver, its last digits depend on the exact quotient alone. */
export function roundedQuotient(left: Term, right: Term): Term {
  if (!isConstant(left) || !isConstant(right)) {
    const rights = casesOf(right)
    return (
      (rights && forEachPair(casesOf(left), rights, roundedQuotient)) ?? apply(ROUNDED_QUOTIENT, [divide(left, right)])
    )
  }
  const [dividend, divisor] = [asNumber(left.value), asNumber(right.value)]
  const [[topWeight, topDigit], [bottomWeight, bottomDigit]] = [leadingDigit(dividend), leadingDigit(divisor)]
  return constant(
    roundAtWeight(numeric.divide(dividend, divisor), topWeight - bottomWeight - (topDigit <= bottomDigit ? 1 : 0)),
  )
}
