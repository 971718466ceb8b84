import { cast, constant, integer } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import {
  BIGINT,
  DATE,
  DECIMAL,
  DOUBLE,
  INTEGER,
  INTERVAL,
  isNumberType,
  type SqlType,
} from '../../../core/algebra/type.js'
import { DAY } from '../../../core/algebra/value-text.js'
import { invalid } from '../../../core/problem.js'
import {
  addMonths,
  fieldOf,
  FIXED_INTERVAL,
  inSeconds,
  isInstant,
  now,
  partsOf,
  span,
  startOf,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  toDate,
  toPrecision,
} from '../../values/calendar.js'
import {
  arithmetic,
  knownNumber,
  minus,
  modulo,
  negate,
  plus,
  retype,
  rounded,
  times,
  toFloat,
} from '../../values/numbers.js'
import { isUntyped, knownInteger, knownText, opaque, settle, type Operand, type Span } from '../../values/operand.js'
import { unconstrained } from '../../values/traits.js'
import { each, type Functions, type ScalarFunction } from '../rules.js'
import { adopt, COERCION } from './coercion.js'
import { unitName } from './literals.js'

const { coerce, commonType } = COERCION

function typed(operand: Operand, type: SqlType): Expression | Span {
  const value = adopt(operand, type)
  return value.kind === 'span' ? value : settle(value)
}

export function negateInterval(interval: Expression | Span): Operand {
  const parts = partsOf(interval)
  if (!parts) return negate(settle(interval), INTERVAL)
  return span(negate(parts.months, BIGINT), negate(parts.microseconds, FIXED_INTERVAL))
}

function shift(instant: Expression, interval: Expression | Span): Expression {
  const type = instant.type.kind === 'date' ? TIMESTAMP : unconstrained(instant.type)
  const parts = partsOf(interval)
  if (!parts) return opaque('+', [instant, interval], type, 'strict')
  if (type.kind === 'time') return modulo(plus(instant, parts.microseconds), DAY, type)
  return plus(coerce(addMonths(instant, parts.months), type), parts.microseconds, type)
}

export function addTemporal(left: Operand, right: Operand): Operand | undefined {
  const rank = ({ type }: Operand): number => ['interval', 'time', 'date', 'timestamp'].indexOf(type.kind)
  const [first, second] = rank(left) >= rank(right) ? [left, right] : [right, left]
  if (rank(first) < 0 || isUntyped(first)) return undefined
  if (first.type.kind === 'date' && isUntyped(second)) throw invalid('it is ambiguous what is added to the date')
  const [a, b] = [typed(first, first.type), typed(second, INTERVAL)]
  if (a.type.kind === 'date' && b.type.kind === 'integer') return plus(settle(a), settle(b), DATE)
  if (a.type.kind === 'date' && b.type.kind === 'time') return plus(coerce(a, TIMESTAMP), settle(b), TIMESTAMP)
  if (b.type.kind !== 'interval') return undefined
  if (a.type.kind !== 'interval') return shift(settle(a), b)
  const [x, y] = [partsOf(a), partsOf(b)]
  if (!x || !y) return plus(settle(a), settle(b), INTERVAL)
  return span(plus(x.months, y.months), plus(x.microseconds, y.microseconds, FIXED_INTERVAL))
}

export function subtractTemporal(left: Operand, right: Operand): Operand | undefined {
  const temporal = ({ type }: Operand): boolean => ['interval', 'time', 'date', 'timestamp'].includes(type.kind)
  if (!temporal(left) && !temporal(right)) return undefined
  const [a, b] = [typed(left, right.type), typed(right, left.type)]
  if (b.type.kind === 'interval') return temporal(a) ? addTemporal(a, negateInterval(b)) : undefined
  if (a.type.kind === 'date' && b.type.kind === 'integer') return minus(settle(a), settle(b), DATE)
  if (a.type.kind === 'date' && b.type.kind === 'date') return minus(settle(a), settle(b), INTEGER)
  if (!(isInstant(a.type) && isInstant(b.type)) && !(a.type.kind === 'time' && b.type.kind === 'time')) return undefined
  const type = commonType([a, b])
  return minus(coerce(a, type), coerce(b, type), FIXED_INTERVAL)
}

export function scaleInterval(operator: '*' | '/', interval: Operand, given: Operand): Operand | undefined {
  if (interval.type.kind !== 'interval' || !(isUntyped(given) || isNumberType(given.type))) return undefined
  const [value, factor] = [typed(interval, INTERVAL), settle(adopt(given, DOUBLE))]
  const parts = partsOf(value)
  const whole = factor.type.kind === 'integer' || knownInteger(factor) !== undefined
  if (operator === '*' && parts && whole) {
    const months = knownNumber(parts.months) === 0 ? parts.months : times(parts.months, factor)
    return span(months, times(parts.microseconds, factor, FIXED_INTERVAL))
  }
  // Fractions spill from months to days to microseconds, each rounded by itself.
  return opaque(operator, [value, factor], parts && value.kind !== 'span' ? FIXED_INTERVAL : INTERVAL, 'strict')
}

function extract(unit: Operand, operand: Operand): Expression {
  const value = settle(operand)
  const name = unitName(knownText(unit) ?? '')
  const { kind } = value.type
  if (kind === 'date' && ['hour', 'minute', 'second'].includes(name)) throw invalid(`a date has no ${name}`)
  const fixed = operand.kind !== 'span' && kind === 'interval' && partsOf(value) !== undefined
  if (name === 'epoch' && (isInstant(value.type) || fixed))
    return kind === 'date'
      ? times(value, 86_400, { kind: 'decimal', scale: 0 })
      : retype(inSeconds(value), { kind: 'decimal', scale: 6 })
  const field =
    isInstant(value.type) || kind === 'time' ? fieldOf(name === 'second' ? 'microseconds' : name, value) : undefined
  if (!field) return opaque('extract', [name ? constant(name, COERCION.text) : unit, operand], DECIMAL, 'propagates')
  return name === 'second'
    ? retype(inSeconds(field), { kind: 'decimal', scale: 6 })
    : retype(field, { kind: 'decimal', scale: 0 })
}

function asTimestamp(operand: Operand): Expression {
  return operand.type.kind === 'timestamp' ? settle(operand) : coerce(operand, TIMESTAMPTZ)
}

const truncate: ScalarFunction = (unit, operand) => {
  if (operand.type.kind === 'interval') return opaque('date_trunc', [unit, operand], INTERVAL, 'strict')
  const value = asTimestamp(operand)
  const type = unconstrained(value.type)
  return startOf(unitName(knownText(unit) ?? ''), value, type) ?? opaque('date_trunc', [unit, value], type, 'strict')
}

const atTimeZone: ScalarFunction = (operand, zone) => {
  if (!isInstant(operand.type) && !isUntyped(operand)) return undefined
  const value = asTimestamp(operand)
  const type = value.type.kind === 'timestamp' && value.type.withZone ? TIMESTAMP : TIMESTAMPTZ
  return /^(utc|gmt|z|etc\/utc)$/i.test(knownText(zone) ?? '')
    ? cast(value, type)
    : opaque('timezone', [zone, value], type, 'strict')
}

const current: ScalarFunction = (places?: Operand) => {
  const precision = places ? knownInteger(settle(places)) : 6
  if (precision === undefined) return undefined
  return precision >= 6
    ? now(TIMESTAMPTZ)
    : toPrecision(now(TIMESTAMPTZ), { kind: 'timestamp', withZone: true, precision }, 'nearest')
}

export const DATE_FUNCTIONS: Functions<ScalarFunction> = {
  ...each('now/0 current_timestamp/0 current_timestamp/1 transaction_timestamp/0 statement_timestamp/0', current),
  'localtimestamp/0': () => cast(now(TIMESTAMPTZ), TIMESTAMP),
  'localtime/0': () => cast(now(TIMESTAMPTZ), TIME),
  'current_date/0': () => toDate(now(TIMESTAMPTZ)),
  'current_time/0': () => opaque('current_time', [now(TIMESTAMPTZ)], { kind: 'other', name: 'timetz' }, 'never'),
  'age/1': (operand) => opaque('age', [toDate(now(TIMESTAMPTZ)), operand], INTERVAL, 'strict'),
  'date/1': (operand) => COERCION.cast(operand, 'date', new Map()),
  'extract/2': extract,
  'date_part/2': (unit, operand) =>
    toFloat(extract(unit, operand.type.kind === 'date' ? coerce(operand, TIMESTAMP) : operand), DOUBLE),
  'date_trunc/2': truncate,
  'at time zone/2': atTimeZone,
  'timezone/2': (zone, operand) => atTimeZone(operand, zone),
  'to_timestamp/1': (operand) => {
    const seconds = settle(adopt(operand, DOUBLE))
    if (!isNumberType(seconds.type)) return undefined
    return plus(
      rounded('roundHalfEven', arithmetic('multiply', seconds, integer(1_000_000), DECIMAL), 0, BIGINT),
      0,
      TIMESTAMPTZ,
    )
  },
}
