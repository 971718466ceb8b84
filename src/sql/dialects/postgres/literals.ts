// A quoted literal, read as the type that it meets.
import { call, cast, constant, integer } from '../../../core/algebra/build.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'
import type { Expression } from '../../../core/algebra/operators.js'
import type { SqlType } from '../../../core/algebra/type.js'
import { canonicalJson, parseValue } from '../../../core/algebra/value-text.js'
import { invalid } from '../../../core/problem.js'
import {
  FIXED_INTERVAL,
  isInstant,
  MICROSECONDS_IN,
  MONTHS_IN,
  now,
  plusDays,
  span,
  TIMESTAMPTZ,
  toDate,
} from '../../values/calendar.js'
import { fitsInteger, readNumber } from '../../values/numbers.js'
import { opaque, settle, type Operand } from '../../values/operand.js'
import { describeType, unconstrained } from '../../values/traits.js'

export function readLiteral(text: string, wanted: SqlType): Operand {
  const type = unconstrained(wanted)
  const value = readKnown(text, type)
  if (value) return value
  const hasOtherForms =
    ['other', 'array'].includes(type.kind) ||
    (['date', 'timestamp', 'time', 'interval'].includes(type.kind) && /\d|infinity|epoch|now|allballs/i.test(text)) ||
    (['decimal', 'float'].includes(type.kind) && /nan|inf/i.test(text))
  const misdated = isInstant(type) && /^\s*(\d{4}-\d\d?(-\d\d?)?|\d{1,4})\s*$/.test(text)
  if (!hasOtherForms || misdated) throw invalid(`'${text}' is not a valid ${describeType(type)}`)
  return opaque(
    `literal ${JSON.stringify(text)}`,
    /now|today|tomorrow|yesterday/i.test(text) ? [now(TIMESTAMPTZ)] : [],
    type,
    'never',
  )
}

const RELATIVE_DAYS = ['yesterday', 'today', 'tomorrow']

function readKnown(text: string, type: SqlType): Operand | undefined {
  if (type.kind === 'interval') return readInterval(text)
  if (type.kind === 'array') return readArray(text, type.element, type)
  if (type.kind === 'other') return undefined
  if (isInstant(type)) {
    const word = text.trim().toLowerCase()
    if (word === 'now') return cast(now(TIMESTAMPTZ), type)
    if (RELATIVE_DAYS.includes(word))
      return cast(plusDays(toDate(now(TIMESTAMPTZ)), integer(RELATIVE_DAYS.indexOf(word) - 1)), type)
  }
  const value = type.kind === 'json' ? canonicalJson(text) : parseValue(text, type)
  if (value === undefined) return undefined
  if (type.kind === 'integer' && !fitsInteger(readNumber(text.trim()).value, type.bits)) return undefined
  return constant(value, type.kind === 'decimal' ? { kind: 'decimal', scale: readNumber(text.trim()).scale } : type)
}

const ELEMENT = /\s*(?:"((?:[^"\\]|\\.)*)"|([^{}",\\]*[^{}",\\\s]))\s*(?:,(?!\s*$)|$)/gsy

function readArray(text: string, element: SqlType, type: SqlType): Expression | undefined {
  const inner = /^\s*\{(.*)\}\s*$/s.exec(text)?.[1]
  if (inner === undefined && !text.trim().startsWith('[')) throw invalid(`'${text}' is not a valid array`)
  const matches = [...(inner ?? '').matchAll(ELEMENT)]
  if (
    matches
      .map(([whole]) => whole)
      .join('')
      .trim() !== inner?.trim()
  )
    return undefined
  const elements = matches.map(([, quoted, bare]) =>
    bare?.toLowerCase() === 'null'
      ? constant(null, element)
      : settle(readLiteral(bare ?? quoted?.replace(/\\(.)/gs, '$1') ?? '', element)),
  )
  return call('buildArray', elements, type)
}

const UNIT_SPELLINGS: readonly [RegExp, string][] = [
  [/^(microseconds?|usecs?|us)$/, 'microsecond'],
  [/^(milliseconds?|msecs?|ms)$/, 'millisecond'],
  [/^(seconds?|secs?|s)$/, 'second'],
  [/^(minutes?|mins?|m)$/, 'minute'],
  [/^(hours?|hrs?|h)$/, 'hour'],
  [/^(days?|d)$/, 'day'],
  [/^(weeks?|w)$/, 'week'],
  [/^(months?|mons?)$/, 'month'],
  [/^(years?|yrs?|y)$/, 'year'],
]

export function unitName(spelling: string): string {
  const lower = spelling.toLowerCase()
  return UNIT_SPELLINGS.find(([pattern]) => pattern.test(lower))?.[1] ?? lower
}

const INTERVAL_PART = /\s*(?:([+-]?\d+:\d\d(?::\d\d(?:\.\d+)?)?)|([+-]?\d+(?:\.\d+)?)\s*([a-z]+|$))/gy

function readInterval(given: string): Operand | undefined {
  const text = given.trim().toLowerCase()
  const parts = [...text.matchAll(INTERVAL_PART)]
  if (parts.length === 0 || parts.map(([whole]) => whole).join('') !== text) return undefined
  let [months, microseconds]: [Numeric, Numeric] = [0, 0]
  for (const [, clock, amount = '', spelling] of parts) {
    const unit = spelling ? unitName(spelling) : 'second'
    const count = clock ? parseValue(clock.replace('+', ''), FIXED_INTERVAL) : numeric.parse(amount)
    const length = clock ? 1 : MICROSECONDS_IN.get(unit)
    const inMonths = unit === 'quarter' ? undefined : MONTHS_IN.get(unit)
    if (count === undefined || typeof count === 'string' || typeof count === 'boolean') return undefined
    if (length !== undefined) microseconds = numeric.add(microseconds, numeric.multiply(count, length))
    else if (inMonths !== undefined && numeric.isInteger(count))
      months = numeric.add(months, numeric.multiply(count, inMonths))
    else return undefined
  }
  if (!numeric.isInteger(microseconds) || typeof months !== 'number') return undefined
  return span(integer(months), constant(microseconds, FIXED_INTERVAL))
}
