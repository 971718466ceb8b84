// The values that a type allows.
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'
import { isNumeric, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { DAY, daysFromCivil } from '../../../core/algebra/value-text.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { type EncodedCell, sortOf } from './cell.js'

/** Multiples of `step`, or any number without one, from `low` to `high`. */
export interface NumberDomain {
  readonly step?: Numeric
  readonly low?: Numeric
  readonly high?: Numeric
}

const FIRST_DAY = daysFromCivil({ year: 1, month: 1, day: 1 })
const LAST_DAY = daysFromCivil({ year: 9999, month: 12, day: 31 })

function powerOfTwo(exponent: number): Numeric {
  return numeric.fraction(1n << BigInt(exponent))
}

export function numberDomain(type: SqlType): NumberDomain {
  switch (type.kind) {
    case 'integer': {
      const size = powerOfTwo(type.unsigned ? type.bits : type.bits - 1)
      return { step: 1, low: type.unsigned ? 0 : numeric.negate(size), high: numeric.subtract(size, 1) }
    }
    case 'decimal': {
      if (type.precision === undefined) return {}
      const step = numeric.powerOfTen(-(type.scale ?? 0))
      const high = numeric.multiply(step, numeric.subtract(numeric.powerOfTen(type.precision), 1))
      return { step, low: numeric.negate(high), high }
    }
    case 'enum':
      return { step: 1, low: 0, high: type.labels.length - 1 }
    case 'uuid':
      return { step: 1, low: 0, high: numeric.subtract(powerOfTwo(128), 1) }
    case 'date':
      return { step: 1, low: FIRST_DAY, high: LAST_DAY }
    case 'timestamp':
      return {
        step: 10 ** (6 - type.precision),
        low: numeric.multiply(FIRST_DAY, DAY),
        high: numeric.subtract(numeric.multiply(LAST_DAY + 1, DAY), 1),
      }
    case 'time':
    case 'interval':
      return { step: type.kind === 'time' ? 10 ** (6 - type.precision) : 1 }
    default:
      return {}
  }
}

/** An unknown value of the type, and the condition that it is a legal one. */
export function symbolicCell(name: string, type: SqlType, nullable: boolean): { cell: EncodedCell; legal: Term } {
  const isNull = nullable ? smt.variable(`${name} is null`, 'bool') : smt.FALSE
  const { step, low, high } = numberDomain(type)
  const value = step === undefined ? smt.variable(name, sortOf(type)) : smt.scale(step, smt.variable(name, 'int'))
  if (type.kind === 'text' && type.maxLength !== undefined) smt.annotations.maxLength.set(value, type.maxLength)
  const inRange =
    low === undefined || high === undefined
      ? smt.TRUE
      : smt.and(smt.atMost(smt.constant(low), value), smt.atMost(value, smt.constant(high)))
  return { cell: { isNull, value }, legal: inRange }
}

const MAX_PLACES = 20

/** Whether a column of the type can hold the value as it is. */
export function isLegal(value: SqlValue, type: SqlType): boolean {
  if (typeof value === 'string') {
    if (type.kind !== 'text') return sortOf(type) === 'text'
    return (
      !/[\0\p{Surrogate}]/u.test(value) &&
      Array.from(value).length <= (type.maxLength ?? Infinity) &&
      !(type.padded && value.endsWith(' '))
    )
  }
  if (!isNumeric(value)) return type.kind === 'boolean'
  if (type.kind === 'float')
    return smt.compareValues(smt.valueOf(smt.nearestFloat(smt.constant(value), type.bits)), value) === 0
  if (type.kind === 'time' && (numeric.compare(value, 0) < 0 || numeric.compare(value, DAY) >= 0)) return false
  const { step = numeric.powerOfTen(-MAX_PLACES), low, high } = numberDomain(type)
  const inRange =
    low === undefined || high === undefined || (numeric.compare(low, value) <= 0 && numeric.compare(value, high) <= 0)
  return sortOf(type) !== 'text' && type.kind !== 'boolean' && inRange && numeric.isInteger(numeric.divide(value, step))
}
