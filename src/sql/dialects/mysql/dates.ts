import { call, cast, integer } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, DATE, INTERVAL, type SqlType } from '../../../core/algebra/type.js'
import { DAY } from '../../../core/algebra/value-text.js'
import { invalid, unsupported } from '../../../core/problem.js'
import {
  addMonths,
  fieldOf,
  FIXED_INTERVAL,
  makeDate,
  MICROSECONDS_IN,
  MONTHS_IN,
  now,
  plusDays,
  TIME,
  TIMESTAMP,
  toDate,
  toPrecision,
  toTimestamp,
} from '../../values/calendar.js'
import { knownNumber, minus, negate, plus, quotient, times, ZERO } from '../../values/numbers.js'
import { knownInteger, knownText, opaque, settle, type Operand, type Span } from '../../values/operand.js'
import { concatenate, firstCharacters, substring } from '../../values/text.js'
import { traitsOf, withTraits } from '../../values/traits.js'
import { each, type Functions, type ScalarFunction } from '../rules.js'
import { TEXT, toInstant, toText, toWholeNumber } from './conversions.js'

/** TO_DAYS('1970-01-01') */
const EPOCH_DAYS = 719_528

function interval(given: Operand, spelled: string | undefined): Span {
  const unit = spelled?.replace(/^sql_tsi_/, '') ?? ''
  const [months, length] = [MONTHS_IN.get(unit), MICROSECONDS_IN.get(unit)]
  const text = knownText(given)
  const fractional = unit === 'second' && ['decimal', 'float'].includes(given.type.kind) && given.kind !== 'argument'
  if ((months ?? length) === undefined || fractional || (text !== undefined && !/^\s*[+-]?\d+\s*$/.test(text)))
    throw unsupported(`an interval of ${unit.toUpperCase()} in this form`)
  const amount = toWholeNumber(given)
  const none = { kind: 'span', type: INTERVAL, months: ZERO, microseconds: ZERO } as const
  if (length === undefined) return { ...none, months: times(amount, months ?? 0), days: ZERO }
  const days = length < DAY ? undefined : length === DAY ? amount : times(amount, length / DAY)
  return { ...none, microseconds: times(amount, length, FIXED_INTERVAL), days }
}

/** A date that is given as text is still text afterwards. */
export function shift(operand: Operand, by: Span, backwards: boolean): Expression {
  const value = shifted(operand, by, backwards)
  const isText = operand.kind === 'literal' || traitsOf(operand.type).printed
  return isText ? { ...value, type: withTraits(value.type, { printed: true }) } : value
}

function shifted(operand: Operand, by: Span, backwards: boolean): Expression {
  if (operand.type.kind === 'time') throw unsupported('an interval added to a TIME')
  const signed = (amount: Expression): Expression => (backwards ? negate(amount, BIGINT) : amount)
  const instant = addMonths(toInstant(operand), signed(by.months))
  if (instant.type.kind === 'date' && by.days)
    return knownNumber(by.days) === 0 ? instant : plusDays(instant, signed(by.days))
  return plus(
    instant.type.kind === 'date' ? toTimestamp(instant, TIMESTAMP) : instant,
    signed(by.microseconds),
    TIMESTAMP,
  )
}

function shifting(backwards: boolean, takesDays: boolean): ScalarFunction {
  return (operand, by) => {
    if (by.kind !== 'span' && !takesDays) throw invalid('syntax error: INTERVAL is expected')
    return shift(operand, by.kind === 'span' ? by : interval(by, 'day'), backwards)
  }
}

function field(name: string): ScalarFunction {
  return (operand) => {
    const clock = ['hour', 'minute', 'second'].includes(name)
    // A TIME may be negative, and text may hold one.
    if (operand.type.kind === 'time' || (clock && operand.type.kind === 'text'))
      return opaque(name, [operand], BIGINT, 'propagates')
    return fieldOf(name, toInstant(operand))
  }
}

function weekday(name: string, first: number): ScalarFunction {
  return (operand) => {
    const day = fieldOf(name, toInstant(operand))
    return day && plus(day, first)
  }
}

const dayOf = (operand: Operand): Expression => toDate(toInstant(operand))
const yearOf = (date: Expression): Expression => call('year', [date], BIGINT)
const monthOf = (date: Expression): Expression => call('month', [date], BIGINT)

const difference: ScalarFunction = (spelled, start, end) => {
  const unit = knownText(spelled)?.replace(/^sql_tsi_/, '') ?? ''
  const [from, to] = [toInstant(start), toInstant(end)]
  const [length, months] = [MICROSECONDS_IN.get(unit), MONTHS_IN.get(unit)]
  const dates = from.type.kind === 'date' && to.type.kind === 'date'
  if (length !== undefined && dates && length >= DAY) return quotient(minus(to, from), length / DAY)
  if (length !== undefined) return quotient(minus(toTimestamp(to, TIMESTAMP), toTimestamp(from, TIMESTAMP)), length)
  if (months === undefined || !dates) return opaque(`timestampdiff ${unit}`, [from, to], BIGINT, 'strict')
  // A month is complete once its day is reached, which is what whole steps of 32 on this scale count.
  const place = (date: Expression): Expression =>
    plus(times(plus(times(yearOf(date), 12), monthOf(date)), 32), call('day', [date], BIGINT))
  return quotient(minus(place(to), place(from)), 32 * months)
}

const DATE_PARTS: Readonly<Record<string, readonly [start: number, length: number]>> = {
  '%Y': [1, 4],
  '%y': [3, 2],
  '%m': [6, 2],
  '%d': [9, 2],
}

/** Exact for formats that only rearrange the parts of the ISO date. */
const format: ScalarFunction = (operand, given) => {
  const pattern = knownText(given)
  const pieces = pattern?.match(/%.?|[^%]+/gs)
  if (!pattern || !pieces || pieces.some((piece) => piece.startsWith('%') && !DATE_PARTS[piece]))
    return opaque('date_format', [toInstant(operand), given], TEXT, 'propagates')
  const iso = cast(dayOf(operand), TEXT)
  if (pattern === '%Y-%m-%d') return iso
  if (pattern === '%Y-%m') return firstCharacters(iso, integer(7), TEXT)
  const parts = pieces.map((piece) => {
    const [start, length] = DATE_PARTS[piece] ?? []
    return start && length
      ? substring(iso, integer(start), integer(length), TEXT)
      : toText({ kind: 'literal', text: piece, type: TEXT })
  })
  return concatenate([firstCharacters(iso, ZERO, TEXT), ...parts], TEXT)
}

function current(places?: Operand): Expression {
  const precision = places ? (knownInteger(settle(places)) ?? 0) : 0
  const type: SqlType = { kind: 'timestamp', withZone: false, precision }
  return toPrecision(now(TIMESTAMP), type, 'down')
}

export const DATE_FUNCTIONS: Functions<ScalarFunction> = {
  'interval/2': (amount, unit) => interval(amount, knownText(unit)),
  'date_add/2': shifting(false, false),
  'date_sub/2': shifting(true, false),
  'adddate/2': shifting(false, true),
  'subdate/2': shifting(true, true),
  'timestampadd/3': (unit, amount, operand) => shift(operand, interval(amount, knownText(unit)), false),
  'timestampdiff/3': difference,
  'datediff/2': (end, start) => minus(dayOf(end), dayOf(start)),
  'to_days/1': (operand) => plus(dayOf(operand), EPOCH_DAYS),
  'date/1': dayOf,
  'last_day/1': (operand) => makeDate(yearOf(dayOf(operand)), plus(monthOf(dayOf(operand)), 1), ZERO),
  ...Object.fromEntries(
    ['year', 'quarter', 'month', 'day', 'hour', 'minute', 'second'].map((name) => [`${name}/1`, field(name)]),
  ),
  'dayofmonth/1': field('day'),
  'dayofyear/1': field('doy'),
  'dayofweek/1': weekday('dow', 1),
  'weekday/1': weekday('isodow', -1),
  'extract/2': (unit, operand) => {
    const name = knownText(unit) ?? ''
    if (name === 'year_month') return plus(times(yearOf(dayOf(operand)), 100), monthOf(dayOf(operand)))
    const simple =
      ['year', 'quarter', 'month', 'day', 'hour', 'minute', 'second'].includes(name) && operand.type.kind !== 'time'
    return simple ? field(name)(operand) : opaque(`extract ${name}`, [operand], BIGINT, 'propagates')
  },
  'date_format/2': format,
  ...each('now current_timestamp localtime localtimestamp utc_timestamp', current),
  ...each('curdate/0 current_date/0 utc_date/0', () => cast(now(TIMESTAMP), DATE)),
  ...each('curtime current_time utc_time', (places?: Operand) => cast(current(places), TIME)),
  'unix_timestamp/0': () => quotient(now(TIMESTAMP), 1_000_000),
}
