// Dates, times and intervals, in UTC.
import { call, cast, constant, integer } from '../../core/algebra/build.js'
import * as numeric from '../../core/algebra/numeric.js'
import type { Expression } from '../../core/algebra/operators.js'
import { NOW } from '../../core/algebra/statement.js'
import { BIGINT, DATE, DECIMAL, INTEGER, INTERVAL, type SqlType } from '../../core/algebra/type.js'
import { DAY, SECOND } from '../../core/algebra/value-text.js'
import { arithmetic, knownNumber, minus, modulo, ONE, plus, quotient, times, ZERO } from './numbers.js'
import type { Operand, Span } from './operand.js'
import { traitsOf, withoutTraits, withTraits } from './traits.js'

export const TIMESTAMP: SqlType = { kind: 'timestamp', withZone: false, precision: 6 }
export const TIMESTAMPTZ: SqlType = { kind: 'timestamp', withZone: true, precision: 6 }
export const TIME: SqlType = { kind: 'time', precision: 6 }
export const FIXED_INTERVAL = withTraits(INTERVAL, { fixedLength: true })

export const MICROSECONDS_IN: ReadonlyMap<string, number> = new Map(
  Object.entries({
    microsecond: 1,
    millisecond: 1000,
    second: SECOND,
    minute: 60 * SECOND,
    hour: 3600 * SECOND,
    day: DAY,
    week: 7 * DAY,
  }),
)

export const MONTHS_IN: ReadonlyMap<string, number> = new Map(Object.entries({ month: 1, quarter: 3, year: 12 }))

export function now(type: SqlType): Expression {
  return { kind: 'parameter', name: NOW, type }
}

export function isInstant(type: SqlType): boolean {
  return type.kind === 'date' || type.kind === 'timestamp'
}

export function toDate(value: Expression): Expression {
  if (value.type.kind === 'date') return value
  const known = knownNumber(value)
  return known === undefined ? cast(value, DATE) : constant(numeric.floor(numeric.divide(known, DAY)), DATE)
}

export function toTimestamp(value: Expression, type: SqlType): Expression {
  const known = knownNumber(value)
  if (known === undefined) return cast(value, type)
  return constant(value.type.kind === 'date' ? numeric.multiply(known, DAY) : known, type)
}

/** Drops the digits of a second that the type does not keep, after adding `half` of the last one kept if asked. */
export function toPrecision(value: Expression, type: SqlType, rounding: 'down' | 'nearest'): Expression {
  const wanted = 'precision' in type ? (type.precision ?? 6) : 6
  const held = 'precision' in value.type ? (value.type.precision ?? 6) : 0
  if (held <= wanted) return toTimestamp(value, type)
  const unit = 10 ** (6 - wanted)
  const shifted = rounding === 'down' ? value : plus(value, unit / 2, value.type)
  return minus(shifted, modulo(shifted, unit), type)
}

export function span(months: Expression, microseconds: Expression): Operand {
  return knownNumber(months) === 0 ? microseconds : { kind: 'span', type: INTERVAL, months, microseconds }
}

/** The interval's months and the rest, if they can be told apart. */
export function partsOf(interval: Expression | Span): Pick<Span, 'months' | 'microseconds'> | undefined {
  if (interval.kind === 'span') return interval
  return traitsOf(interval.type).fixedLength ? { months: ZERO, microseconds: interval } : undefined
}

function timeOfDay(value: Expression): Expression {
  return value.type.kind === 'time' ? value : value.type.kind === 'date' ? times(value, 0) : cast(value, TIME)
}

export function addMonths(value: Expression, months: Expression): Expression {
  if (knownNumber(months) === 0) return value
  const date = call('addMonths', [toDate(value), months], DATE)
  return value.type.kind === 'date' ? date : plus(cast(date, value.type), timeOfDay(value), withoutTraits(value.type))
}

function part(name: 'year' | 'month' | 'day' | 'weekday', value: Expression): Expression {
  return call(name, [toDate(value)], INTEGER)
}

export function makeDate(year: Expression, month: Expression, day: Expression): Expression {
  return call('makeDate', [year, month, day], DATE)
}

/** A whole-numbered field of a date or a timestamp, or for those of the clock also of a time. */
export function fieldOf(field: string, value: Expression): Expression | undefined {
  const clock = (unit: number, within: number): Expression =>
    quotient(call('remainder', [timeOfDay(value), integer(within)], BIGINT), unit)
  if (field === 'hour') return quotient(timeOfDay(value), 3600 * SECOND)
  if (field === 'minute') return clock(60 * SECOND, 3600 * SECOND)
  if (field === 'second') return clock(SECOND, 60 * SECOND)
  if (field === 'microseconds') return clock(1, 60 * SECOND)
  if (!isInstant(value.type)) return undefined
  if (field === 'year' || field === 'month' || field === 'day') return part(field, value)
  if (field === 'quarter') return quotient(plus(part('month', value), 2), 3)
  if (field === 'dow') return part('weekday', value)
  if (field === 'isodow') return plus(call('remainder', [plus(part('weekday', value), 6), integer(7)], BIGINT), 1)
  return field === 'doy' ? plus(minus(toDate(value), makeDate(part('year', value), ONE, ONE)), 1) : undefined
}

export function inSeconds(microseconds: Expression): Expression {
  return arithmetic('divide', microseconds, integer(SECOND), DECIMAL)
}

/** The start of the unit in which the timestamp lies. Weeks start on Monday. */
export function startOf(unit: string, value: Expression, type: SqlType): Expression | undefined {
  const year = part('year', value)
  const month = part('month', value)
  if (unit === 'year') return cast(makeDate(year, ONE, ONE), type)
  if (unit === 'quarter') return cast(makeDate(year, plus(times(quotient(minus(month, 1), 3), 3), 1), ONE), type)
  if (unit === 'month') return cast(makeDate(year, month, ONE), type)
  if (unit === 'week') return cast(minus(toDate(value), modulo(plus(toDate(value), 3), 7), DATE), type)
  if (unit === 'day') return cast(toDate(value), type)
  const length = MICROSECONDS_IN.get(unit)
  return length === undefined ? undefined : minus(value, modulo(value, length), type)
}

export function plusDays(date: Expression, days: Expression): Expression {
  return plus(date, days, DATE)
}
