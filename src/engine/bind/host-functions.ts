// JavaScript's methods of strings and dates, in the algebra.
import * as build from '../../core/algebra/build.js'
import type { Expression } from '../../core/algebra/operators.js'
import { BIGINT, DECIMAL, type SqlType, TEXT } from '../../core/algebra/type.js'
import { assuming } from '../../core/caveats.js'
import type { HostValue, Input } from '../../core/pair/pair.js'
import { now, toDate, toTimestamp } from '../../sql/values/calendar.js'

type Call = Extract<HostValue, { kind: 'call' }>
/** Gives a value as an expression of this type. */
type Lower = (value: HostValue, type: SqlType) => Expression

/** `new Date()` and the database's `now()` are one instant, so it keeps the database's precision. */
const INSTANT: SqlType = { kind: 'timestamp', withZone: true, precision: 6 }
export const CLOCK = now(INSTANT)

const WHITE_SPACE = build.constant(
  ' \t\n\v\f\r\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff',
  TEXT,
)
const THOUSAND = build.integer(1000)

export function typeOfCall(call: Call): Input['type'] {
  return call.function === 'getTime' ? 'number' : /^(?:to|trim)/.test(call.function) ? 'string' : 'date'
}

/** A number of milliseconds in microseconds. A date's time plus a span stays the date plus an interval. */
function microseconds(value: HostValue, lower: Lower): Expression {
  if (value.kind === 'call' && value.function === 'getTime') return lower(value.operand, INSTANT)
  if (value.kind === 'binary' && (value.operator === '+' || value.operator === '-')) {
    const operands = [value.left, value.right].map((operand) => microseconds(operand, lower))
    const isInstant = operands.filter(({ type }) => type.kind === 'timestamp').length === 1
    return build.call(value.operator === '+' ? 'add' : 'subtract', operands, isInstant ? INSTANT : DECIMAL)
  }
  return build.call('multiply', [lower(value, DECIMAL), THOUSAND], DECIMAL)
}

function newDate(value: HostValue, lower: Lower): Expression {
  const time = microseconds(value, lower)
  return time.type.kind === 'timestamp' ? time : build.call('quotient', [time, build.integer(1)], INSTANT)
}

export function lowerCall({ function: name, operand }: Call, lower: Lower): Expression {
  const trimmed = (end: 'trimStart' | 'trimEnd', text: Expression): Expression =>
    build.call(end, [text, WHITE_SPACE], TEXT)
  const startOfDay = (): Expression => toTimestamp(toDate(lower(operand, INSTANT)), INSTANT)
  switch (name) {
    case 'toLowerCase':
    case 'toUpperCase':
      return assuming(
        'letterCase',
        build.call(name === 'toLowerCase' ? 'lower' : 'upper', [lower(operand, TEXT)], TEXT),
      )
    case 'trim':
      return trimmed('trimEnd', trimmed('trimStart', lower(operand, TEXT)))
    case 'trimStart':
    case 'trimEnd':
      return trimmed(name, lower(operand, TEXT))
    case 'getTime':
      return build.call('quotient', [lower(operand, INSTANT), THOUSAND], BIGINT)
    case 'newDate':
      return newDate(operand, lower)
    case 'newLocalDate':
      return assuming('processTimeZone', newDate(operand, lower))
    case 'startOfDay':
      return startOfDay()
    case 'startOfLocalDay':
      return assuming('processTimeZone', startOfDay())
  }
}
