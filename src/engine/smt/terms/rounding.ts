import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric, Rounding } from '../../../core/algebra/numeric.js'
import { absolute, add, casesOf, divide, floor, floorDivide, onTable, scale, subtract } from './arithmetic.js'
import { atMost, equal, less } from './compare.js'
import { and, implies, ite } from './logic.js'
import { forEachPair } from './table.js'
import { apply, asNumber, constant, type Fn, isConstant, type Term, ZERO } from './term.js'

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

const roundings = new Map<Fn, { readonly places: number; readonly mode: Rounding }>()

function roundingFunction(places: number, mode: Rounding): Fn {
  const name = `round ${mode} ${places}`
  const fn: Fn = [...roundings.keys()].find((known) => known.name === name) ?? {
    name,
    sort: places > 0 ? 'real' : 'int',
    evaluate: ([value]) => numeric.round(asNumber(value), places, mode),
    definition: (result) =>
      equal(
        result,
        scale(numeric.powerOfTen(-places), roundToInteger(scale(numeric.powerOfTen(places), at(result.args, 0)), mode)),
      ),
  }
  roundings.set(fn, { places, mode })
  return fn
}

/** Rounds to `places` decimal places. */
export function round(term: Term, places: number, mode: Rounding): Term {
  const earlier = term.fn && roundings.get(term.fn)
  const hasFewerPlaces = earlier ? earlier.places <= places : scale(numeric.powerOfTen(places), term).sort === 'int'
  if (hasFewerPlaces) return term
  // Digits that were cut off lie beyond the one that decides.
  if (earlier?.mode === 'towardZero' && (mode === 'towardZero' || mode === 'halfAwayFromZero'))
    return round(at(term.args, 0), places, mode)
  const table = onTable(term, (value) => numeric.round(value, places, mode))
  if (table) return table
  if (term.operator !== 'ite' || !term.args.slice(1).some(isConstant))
    return apply(roundingFunction(places, mode), [term])
  return ite(at(term.args, 0), round(at(term.args, 1), places, mode), round(at(term.args, 2), places, mode))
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
