// MySQL converts any value to whatever its context asks for.
import { cast, compare, constant, ifElse, integer } from '../../../core/algebra/build.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, DATE, DOUBLE, isNumberType, isNumeric, type SqlType } from '../../../core/algebra/type.js'
import { DAY, daysFromCivil, formatValue, parseValue } from '../../../core/algebra/value-text.js'
import { invalid } from '../../../core/problem.js'
import { isInstant, TIMESTAMP } from '../../values/calendar.js'
import { leadingNumber, plus, retype, rounded, toFloat, toInteger } from '../../values/numbers.js'
import { knownInteger, knownText, opaque, settle, type Operand } from '../../values/operand.js'
import { concatenate, lastCharacters, lengthOf, textType } from '../../values/text.js'
import { traitsOf, withoutTraits, withTraits } from '../../values/traits.js'
import { commonText } from './collations.js'
import { digitsOf, ZERO_DATE } from './date-numbers.js'
import { materialize, roundDecimal } from './decimals.js'
import { leadingInteger } from '../loose-typing.js'

export const TEXT = textType('loose')
export const UNSIGNED: SqlType = { kind: 'integer', bits: 64, unsigned: true }

export function isUnsigned(type: SqlType): boolean {
  return type.kind === 'integer' && type.unsigned === true
}

export function scalar(operand: Operand): Expression {
  if (operand.kind === 'row') throw invalid('a row stands where a single value is expected')
  if (operand.kind === 'span') throw invalid('an interval can only be added to a date or taken from one')
  return settle(operand)
}

export function toNumber(operand: Operand): Expression {
  if (operand.kind === 'null') return constant(null, BIGINT)
  const value = traitsOf(operand.type).printed ? toText(operand) : scalar(operand)
  const { type } = value
  if (isNumberType(type)) return traitsOf(type).zerofill ? cast(value, withoutTraits(type)) : value
  if (type.kind === 'boolean') return toInteger(value, BIGINT)
  if (type.kind === 'enum') return plus(value, 1)
  if (type.kind === 'date' || (type.kind === 'timestamp' && type.precision === 0)) return digitsOf(value)
  const text = knownText(value)
  return text === undefined
    ? opaque('number', [value], DOUBLE, 'strict')
    : toFloat(constant(leadingNumber(text), DOUBLE), DOUBLE)
}

export function toWholeNumber(operand: Operand): Expression {
  if (operand.kind === 'argument' && operand.type.kind !== 'boolean') return operand.placeholder.as(BIGINT)
  const text = knownText(operand)
  if (text !== undefined) return leadingInteger(text)
  if (operand.type.kind === 'text' && operand.kind !== 'null') return opaque('integer', [operand], BIGINT, 'strict')
  const value = toNumber(operand)
  if (value.type.kind === 'integer') return value
  return value.type.kind === 'float' ? rounded('roundHalfEven', value, 0, BIGINT) : cast(roundDecimal(value, 0), BIGINT)
}

export function toText(operand: Operand): Expression {
  if (operand.kind === 'null') return constant(null, TEXT)
  const value = materialize(operand.type.kind === 'boolean' ? toNumber(operand) : scalar(operand))
  const { type } = value
  if (type.kind === 'text') return value
  if (!['integer', 'decimal', 'date', 'enum'].includes(type.kind)) return opaque('text', [value], TEXT, 'strict')
  if (value.kind === 'constant') return constant(value.value === null ? null : formatValue(value.value, type), TEXT)
  const text = cast(value, commonText([type]))
  const { zerofill } = traitsOf(type)
  if (!zerofill) return text
  const filled = concatenate([constant('0'.repeat(zerofill), TEXT), text], TEXT)
  return ifElse(compare('<', lengthOf(text), integer(zerofill)), lastCharacters(filled, integer(zerofill), TEXT), text)
}

export function toBytes(operand: Operand): Expression {
  return retype(toText(operand), withTraits(textType('binary'), { collated: true, bytes: true }))
}

const SEPARATED = /^\s*(\d{4}|\d\d)[^\w\s](\d\d?)[^\w\s](\d\d?)(?:[ T]+(\d\d?:\d\d?(?::\d\d?(?:\.\d{1,6})?)?)Z?)?\s*$/
const COMPACT = /^\s*(\d{4}|\d\d)(\d\d)(\d\d)\s*$/

/**
 * A constant as a date or a timestamp, or `undefined` for a form that is not known.
 * One that is not `valid`, such as February 30, is placed where it compares.
 */
export function readInstant(value: Expression): { instant: Expression; valid: boolean } | undefined {
  const number = knownInteger(value)
  const text = number !== undefined && isNumberType(value.type) ? String(number).padStart(6, '0') : knownText(value)
  if (text === undefined) return undefined
  const [, years, months, days, clock] = SEPARATED.exec(text) ?? COMPACT.exec(text) ?? []
  const nothing = { instant: ZERO_DATE, valid: false }
  if (years === undefined) return /^\s*([a-z].*|0*-\d+|\d{0,4}(-\d\d?-?)?)\s*$/is.test(text) ? nothing : undefined
  const [month, day] = [Number(months), Number(days)]
  const year = Number(years) + (years.length === 4 ? 0 : Number(years) < 70 ? 2000 : 1900)
  if (month > 12 || day > 31 || Number(years) + month + day === 0) return nothing
  const type = clock ? TIMESTAMP : DATE
  const parsed =
    month * day === 0
      ? undefined
      : parseValue(`${String(year).padStart(4, '0')}-${month}-${day}${clock ? ` ${clock}` : ''}`, type)
  if (isNumeric(parsed)) return { instant: constant(parsed, type), valid: true }
  if (clock) return undefined
  const next = daysFromCivil({ year, month: month === 0 ? 1 : day === 0 ? month : month + 1, day: 1 })
  return { instant: constant(numeric.subtract(numeric.multiply(next, DAY), DAY / 2), TIMESTAMP), valid: false }
}

/** The operand of a date function: NULL if it is not a date. */
export function toInstant(operand: Operand): Expression {
  if (operand.kind === 'null') return constant(null, DATE)
  if (operand.kind === 'argument') return operand.placeholder.as(TIMESTAMP)
  const value = scalar(operand)
  if (isInstant(value.type)) return value
  const known = readInstant(value)
  if (!known) return opaque('datetime', [value], TIMESTAMP, 'propagates')
  return known.valid ? known.instant : constant(null, DATE)
}

export function labelIndex(type: SqlType, text: string | undefined): Expression | undefined {
  if (type.kind !== 'enum' || text === undefined) return undefined
  const name = traitsOf(type).collationName ?? '_ci'
  const fold = (label: string): string => (name.endsWith('_ci') ? label.toLowerCase() : label)
  const wanted = fold(/nopad|0900/.test(name) ? text : text.replace(/ +$/, ''))
  const index = type.labels.findIndex((label) => fold(label) === wanted)
  return index < 0 ? undefined : { ...integer(index), type }
}
