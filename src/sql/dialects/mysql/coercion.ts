import { compare, constant, ifElse, integer } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, BOOLEAN, DATE, DECIMAL, DOUBLE, isNumberType, type SqlType } from '../../../core/algebra/type.js'
import { canonicalJson, formatValue, parseValue } from '../../../core/algebra/value-text.js'
import { resolveTypeName } from '../../type-names.js'
import { isInstant, TIME, TIMESTAMP, toDate, toPrecision, toTimestamp } from '../../values/calendar.js'
import { JSON_TEXT } from '../../values/json.js'
import {
  fitsInteger,
  knownNumber,
  minus,
  plus,
  readNumber,
  retype,
  rounded,
  toFloat,
  withinRange,
  ZERO,
} from '../../values/numbers.js'
import { fail, isUntyped, knownText, opaque, type Operand } from '../../values/operand.js'
import { collationOf, firstCharacters, lengthOf, trim, underCollation } from '../../values/text.js'
import { traitsOf, typeName, unconstrained, withTraits } from '../../values/traits.js'
import { hostTypes, withTypeOfOther } from '../host-values.js'
import type { Coercion } from '../rules.js'
import { nonZeroIsTrue } from '../loose-typing.js'
import { commonText, comparedText, requireOwnCollation, textUnder, withoutConflict } from './collations.js'
import {
  isUnsigned,
  labelIndex,
  readInstant,
  scalar,
  TEXT,
  toBytes,
  toInstant,
  toNumber,
  toText,
  toWholeNumber,
  UNSIGNED,
} from './conversions.js'
import { dateBesideInteger } from './date-numbers.js'
import { decimalType, heldPlaces, materialize, roundDecimal, shownPlaces } from './decimals.js'
import { commonPlaces, widenedType, widthOf, withWidth } from './sizes.js'

function number(literal: string): Expression {
  const { value, scale } = readNumber(literal)
  if (/e/i.test(literal)) return toFloat(constant(value, DECIMAL), DOUBLE)
  return constant(value, !literal.includes('.') && fitsInteger(value, 65) ? BIGINT : decimalType(scale))
}

/** A FLOAT(m, d) is compared to its places with a number that has a fixed count of them too. */
function comparableFloats(a: Expression, b: Expression, listed: boolean): [Expression, Expression] {
  const places = listed ? undefined : commonPlaces([a.type, b.type])
  if (places === undefined) return [toFloat(a, DOUBLE), toFloat(b, DOUBLE)]
  const fixed = (value: Expression): Expression =>
    value.type.kind === 'float' ? rounded('round', value, places, decimalType(places)) : value
  return [fixed(a), fixed(b)]
}

function comparableNumbers(left: Operand, right: Operand, listed: boolean): [Expression, Expression] {
  // Beside an exact number, text is read exactly. That also spares the solver a float.
  const read = (operand: Operand, { type }: Operand): Expression => {
    const text = knownText(operand)
    if (text !== undefined && type.kind !== 'float' && /^-?\d+(\.\d+)?$/.test(text)) return number(text)
    const isWide = type.kind === 'integer' && type.bits > 53 && traitsOf(type).stored
    return isWide && text === undefined && operand.type.kind === 'text'
      ? opaque('exact number', [operand], DECIMAL, 'strict')
      : toNumber(operand)
  }
  const [a, b] = [read(left, right), read(right, left)]
  const hasText = left.type.kind === 'text' || right.type.kind === 'text'
  if (a.type.kind === 'float' || b.type.kind === 'float') return comparableFloats(a, b, listed || hasText)
  return listed || hasText ? [a, b] : [materialize(a), materialize(b)]
}

/** Whether a date that is really text meets other text, in a form that need not compare as the dates do. */
function meetsAsText({ type }: Operand, other: Operand): boolean {
  if (!traitsOf(type).printed) return false
  if (traitsOf(other.type).printed) return typeName(type) !== typeName(other.type)
  if (other.kind === 'argument') return true
  return other.type.kind === 'text' && asPrinted(knownText(other) ?? '', type) === undefined
}

function comparableInstants(left: Expression, right: Expression, use: 'equality' | 'order'): [Expression, Expression] {
  const isComputedInteger = (value: Expression): boolean => value.type.kind === 'integer' && value.kind !== 'constant'
  if (left.type.kind === 'date' && isComputedInteger(right)) return dateBesideInteger(left, right, use)
  if (right.type.kind === 'date' && isComputedInteger(left)) {
    const [date, digits] = dateBesideInteger(right, left, use)
    return [digits, date]
  }
  const read = (value: Expression): Expression =>
    isInstant(value.type)
      ? value
      : (readInstant(value)?.instant ?? opaque('compared as datetime', [value], TIMESTAMP, 'propagates'))
  const [a, b] = [read(left), read(right)]
  if (a.type.kind === b.type.kind) return [a, b]
  return a.type.kind === 'date' ? [toTimestamp(a, TIMESTAMP), b] : [a, toTimestamp(b, TIMESTAMP)]
}

const comparable: Coercion['comparable'] = (left, right, use, listed = false) => {
  if (meetsAsText(left, right) || meetsAsText(right, left)) return comparable(toText(left), toText(right), use)
  const a = scalar(isUntyped(right) ? left : withTypeOfOther(left, right.type))
  const b = scalar(withTypeOfOther(right, a.type))
  const kinds = [a.type.kind, b.type.kind]
  const sameType = typeName(a.type) === typeName(b.type)
  if (sameType && ['boolean', 'time', 'other'].includes(a.type.kind)) return [a, b]
  if (use === 'equality' && kinds.includes('enum')) {
    const [x, y] = [labelIndex(b.type, knownText(a)) ?? a, labelIndex(a.type, knownText(b)) ?? b]
    if (typeName(x.type) === typeName(y.type) && ![a, b].some(({ type }) => traitsOf(type).collated)) return [x, y]
  }
  if (isInstant(a.type) || isInstant(b.type)) return comparableInstants(a, b, use)
  const special =
    [a.type, b.type].find(({ kind }) => kind === 'time') ?? [a.type, b.type].find(({ kind }) => kind === 'other')
  if (special) return [coerce(a, special), coerce(b, special)]
  if (!kinds.every((kind) => ['text', 'enum', 'json'].includes(kind))) return comparableNumbers(a, b, listed)
  if (listed) requireOwnCollation(a.type, b.type)
  // MariaDB's JSON is text under utf8mb4_bin.
  const texts = [a, b].map((value) =>
    value.type.kind === 'json' ? retype(toText(value), textUnder('utf8mb4_bin')) : value,
  )
  return [underCollation(toText(a), collationOf(comparedText(texts))), toText(b)]
}

/** A literal that is exactly how a value of this type prints. */
function asPrinted(text: string, type: SqlType): Expression | undefined {
  const value =
    type.kind === 'json'
      ? canonicalJson(text)
      : ['date', 'timestamp'].includes(type.kind)
        ? parseValue(text, type)
        : undefined
  return value !== undefined && formatValue(value, type) === text ? constant(value, type) : undefined
}

function commonType(operands: readonly Operand[], asColumn: boolean = false): SqlType {
  const type = mergedType(operands)
  const isText = operands.some((operand) => operand.kind === 'literal' || traitsOf(operand.type).printed)
  if (isInstant(type) && isText) return withTraits(type, { printed: true })
  if (type.kind !== 'text') return type
  const width = widthOf(operands, Math.max)
  if (asColumn) withoutConflict(type)
  // Only the seed of a recursion is alone in its column. Later rounds must fit its width.
  if (asColumn && operands.length === 1 && width) return { ...type, maxLength: width }
  return withWidth(type, width)
}

function mergedType(operands: readonly Operand[]): SqlType {
  const given = operands.filter(({ kind }) => kind !== 'null')
  const typed = given.filter((operand) => !isUntyped(operand)).map(({ type }) => type)
  const [first] = typed
  if (given.length === 0) return withTraits(TEXT, { alwaysNull: true })
  if (!first) return given.every(({ type }) => isNumberType(type)) ? DOUBLE : TEXT
  const types = given.map((operand) =>
    operand.kind === 'literal' ? (asPrinted(operand.text, first)?.type ?? TEXT) : withTypeOfOther(operand, first).type,
  )
  const all = (...kinds: string[]): boolean => types.every(({ kind }) => kinds.includes(kind))
  if (all('boolean')) return BOOLEAN
  if (all('boolean', 'integer')) return types.every(isUnsigned) ? UNSIGNED : BIGINT
  if (all('boolean', 'integer', 'decimal'))
    return decimalType(Math.max(...types.map(shownPlaces)), Math.max(...types.map(heldPlaces)))
  if (all('boolean', 'integer', 'decimal', 'float')) return widenedType(types)
  if (all('date')) return DATE
  if (all('date', 'timestamp'))
    return {
      kind: 'timestamp',
      withZone: false,
      precision: Math.max(...types.map((type) => (type.kind === 'timestamp' ? type.precision : 0))),
    }
  if (all('time')) return TIME
  if (all('json')) return JSON_TEXT
  return types.find(({ kind }) => kind === 'other') ?? commonText(types)
}

function coerce(operand: Operand, type: SqlType): Expression {
  if (operand.kind === 'null') return constant(null, type)
  const value = (operand.kind === 'literal' && asPrinted(operand.text, type)) || scalar(withTypeOfOther(operand, type))
  if (type.kind === 'text') return underCollation(toText(value), type.collation)
  if (type.kind === 'float') return toFloat(toNumber(value), type)
  if (isNumberType(type)) return toNumber(value)
  if (type.kind === 'timestamp' && isInstant(value.type))
    return value.type.kind === 'date' ? toTimestamp(value, type) : value
  if (typeName(value.type) === typeName(type)) return value
  const time = type.kind === 'time' ? parseValue(knownText(value) ?? '', type) : undefined
  return time === undefined ? opaque('as', [value], unconstrained(type), 'propagates') : constant(time, type)
}

function toDecimal(operand: Operand, type: SqlType): Expression {
  const text = knownText(operand)
  const value =
    text !== undefined && /^-?\d+(\.\d+)?$/.test(text) ? number(text) : toNumber(withTypeOfOther(operand, type))
  return roundDecimal(
    value.type.kind === 'float' ? opaque('digits', [value], DECIMAL, 'strict') : value,
    shownPlaces(type),
  )
}

/** A value that is too large for a DECIMAL is cast to the largest that fits. */
function clamped(value: Expression, type: SqlType): Expression {
  if (type.kind !== 'decimal' || type.precision === undefined) return value
  const whole = type.precision - (type.scale ?? 0)
  const high = number(`${'9'.repeat(whole)}.${'9'.repeat(type.scale ?? 0)}`)
  const low = number(`-${'9'.repeat(whole)}.${'9'.repeat(type.scale ?? 0)}`)
  return ifElse(compare('>', value, high), high, ifElse(compare('<', value, low), low, value), value.type)
}

function convertTemporal(operand: Operand, type: SqlType): Expression {
  if (type.kind === 'time') {
    const value = operand.type.kind === 'timestamp' ? retype(scalar(operand), TIME) : coerce(operand, TIME)
    return typeName(value.type) === 'time' && knownNumber(value) === undefined
      ? toPrecision(value, type, 'down')
      : value
  }
  const instant = operand.kind === 'argument' ? operand.placeholder.as(unconstrained(type)) : toInstant(operand)
  return type.kind === 'date' ? toDate(instant) : toPrecision(instant, type, 'down')
}

const TWO_TO_63 = number(String(2n ** 63n))
const TWO_TO_64 = number(String(2n ** 64n))

/** A cast between signed and unsigned keeps the 64 bits. */
function toSigned(operand: Operand): Expression {
  const value = toWholeNumber(operand)
  if (value.type.kind !== 'integer' || !value.type.unsigned) return value
  if (value.type.bits < 64) return retype(value, BIGINT)
  return ifElse(compare('>=', value, TWO_TO_63), minus(value, TWO_TO_64), value, BIGINT)
}

function toUnsigned(operand: Operand): Expression {
  const value = toWholeNumber(operand)
  const wrapped =
    operand.type.kind === 'integer'
      ? plus(value, TWO_TO_64, UNSIGNED)
      : opaque('unsigned', [operand], UNSIGNED, 'strict')
  return ifElse(compare('<', value, ZERO), wrapped, value, UNSIGNED)
}

const cast: Coercion['cast'] = (operand, spelled, types) => {
  const name = spelled.toLowerCase()
  if (operand.kind === 'fresh') return { ...operand, name: `${operand.name} as ${name}` }
  if (/^(signed|int(eger)?$)/.test(name)) return toSigned(operand)
  if (name.startsWith('unsigned')) return toUnsigned(operand)
  if (name === 'binary') return toBytes(operand)
  if (name === 'char' || name === 'nchar') return underCollation(toText(operand), 'loose')
  const type = resolveTypeName(spelled, 'mysql', types)
  if (type.kind === 'text' && /^\w+\(\d+\)$/.test(name))
    return firstCharacters(toText(operand), integer(type.maxLength ?? 0), withWidth(TEXT, type.maxLength))
  if (type.kind === 'decimal') return clamped(toDecimal(operand, type), type)
  if (typeName(type) === 'float64' && typeName(operand.type) === 'float32')
    return coerce(operand, withTraits(type, { widened: true }))
  if (type.kind === 'float' || type.kind === 'json') return coerce(operand, type)
  if (isInstant(type) || type.kind === 'time') return convertTemporal(operand, type)
  return opaque(`cast as ${name}`, [operand], type.kind === 'text' ? unconstrained(type) : type, 'propagates')
}

function assignText(operand: Operand, type: SqlType & { kind: 'text' }): Expression {
  const text = toText(withTypeOfOther(operand, type))
  const { maxLength } = type
  const trimmed = trim('trailing', text, undefined, TEXT)
  const length = knownText(text)?.length ?? (text.type.kind === 'text' ? text.type.maxLength : undefined)
  if (maxLength === undefined || (length !== undefined && length <= maxLength))
    return retype(type.padded ? trimmed : text, type)
  const stored = type.padded ? retype(trimmed, type) : firstCharacters(text, integer(maxLength), type)
  return ifElse(compare('>', lengthOf(trimmed), integer(maxLength)), fail('data too long', type), stored)
}

/** Strict mode refuses what it cannot convert, where a cast would make do. */
function assign(operand: Operand, type: SqlType): Expression {
  if (operand.kind === 'null') return constant(null, type)
  if (type.kind === 'text') return assignText(operand, type)
  const value = scalar(
    operand.kind === 'argument' && type.kind === 'enum' ? operand.placeholder.as(type) : withTypeOfOther(operand, type),
  )
  const text = knownText(value)
  const numeric = isNumberType(value.type) || value.type.kind === 'boolean' || /^-?\d+(\.\d+)?$/.test(text ?? '')
  if (numeric && type.kind === 'integer')
    return withinRange(toWholeNumber(text === undefined ? value : number(text)), value.type, type)
  if (numeric && type.kind === 'decimal') return withinRange(toDecimal(value, type), value.type, type)
  if (numeric && type.kind === 'float') {
    const { places } = traitsOf(type)
    return coerce(places === undefined ? value : rounded('round', toNumber(value), places, DECIMAL), type)
  }
  const temporal = isInstant(type)
    ? isInstant(value.type) || readInstant(value)?.valid
    : type.kind === 'time' && value.type.kind === 'time'
  if (temporal) return convertTemporal(value, type)
  if (typeName(value.type) === typeName(type)) return value
  const known = labelIndex(type, text) ?? (text === undefined ? undefined : asPrinted(text, type))
  return known ?? { kind: 'cast', operand: opaque('stored', [value], { kind: 'other', name: 'input' }, 'strict'), type }
}

function output(value: Expression): Expression {
  const { places, stored, widened } = traitsOf(value.type)
  if (widened) return opaque('shown as a double', [value], DOUBLE, 'strict')
  if (places !== undefined && !stored) return rounded('round', value, places, DOUBLE)
  return value.type.kind === 'boolean' ? toNumber(value) : materialize(value)
}

export const COERCION: Coercion = {
  text: TEXT,
  hostTypes: hostTypes(TEXT, TIMESTAMP),
  number,
  condition: nonZeroIsTrue(toNumber),
  comparable,
  commonType,
  coerce,
  cast,
  assign,
  materialize,
  detached: (value) => value,
  output,
}
