// A quotient in MariaDB shows four more places than its dividend, but holds more, in words of nine digits, cut off.
// Arithmetic goes on with what is held. Comparing, sorting, grouping and printing round it to what is shown.
import { call, caseOf, constant } from '../../../core/algebra/build.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { DECIMAL, type SqlType } from '../../../core/algebra/type.js'
import { arithmetic, knownNumber, retype, rounded } from '../../values/numbers.js'
import { knownInteger } from '../../values/operand.js'
import { scaleOf, traitsOf, withTraits } from '../../values/traits.js'

const MAX_SCALE = 38
const WORD = 9
export const DIVISION_PLACES = 4

export function decimalType(shown: number, held: number = shown): SqlType {
  const type: SqlType = { kind: 'decimal', scale: Math.min(shown, MAX_SCALE) }
  return held > Math.min(shown, MAX_SCALE) ? withTraits(type, { carried: held }) : type
}

export function shownPlaces(type: SqlType): number {
  return scaleOf(type) ?? MAX_SCALE
}

export function heldPlaces(type: SqlType): number {
  return traitsOf(type).carried ?? shownPlaces(type)
}

/** Of two exact numbers, where the divisor is not zero. */
export function decimalQuotient(dividend: Expression, divisor: Expression): Expression {
  const inWords = (places: number): number => Math.ceil(places / WORD) * WORD
  const [a, b] = [heldPlaces(dividend.type), heldPlaces(divisor.type)]
  const held = inWords(Math.max(inWords(a) + inWords(b), a + b + DIVISION_PLACES))
  const type = decimalType(shownPlaces(dividend.type) + DIVISION_PLACES, held)
  const exact = arithmetic('divide', dividend, divisor, DECIMAL)
  const by = knownNumber(divisor)
  const ends =
    by !== undefined && by !== 0 && numeric.isInteger(numeric.divide(numeric.powerOfTen(DIVISION_PLACES), by))
  if (ends && !traitsOf(dividend.type).carried) return retype(exact, decimalType(shownPlaces(type)))
  return rounded('truncate', exact, held, type)
}

/** Removes inner truncations that cannot change the result of rounding to `places`, which keeps the formula small. */
function uncut(value: Expression, places: number): Expression {
  if (value.kind === 'case') {
    const branches = value.branches.map(({ when, then }) => ({ when, then: uncut(then, places) }))
    return caseOf(branches, uncut(value.otherwise, places), DECIMAL)
  }
  const [first, second] = value.kind === 'call' ? value.operands : []
  if (value.kind !== 'call' || !first || !second) return value
  if (value.name === 'truncate') return (knownInteger(second) ?? 0) > places ? first : value
  const [factor, other] = first.kind === 'constant' ? [first, second] : [second, first]
  const digits = String(knownInteger(factor))
  if (value.name !== 'multiply' || !/^10*$/.test(digits)) return value
  return call('multiply', [uncut(other, places + digits.length - 1), constant(Number(digits), factor.type)], DECIMAL)
}

export function roundDecimal(value: Expression, places: number): Expression {
  const type = decimalType(Math.max(places, 0))
  return heldPlaces(value.type) <= places ? retype(value, type) : rounded('round', uncut(value, places), places, type)
}

export function materialize(value: Expression): Expression {
  return traitsOf(value.type).carried ? roundDecimal(value, shownPlaces(value.type)) : value
}
