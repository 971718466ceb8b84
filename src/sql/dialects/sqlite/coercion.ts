// A column is taken to hold values of its declared type. `decimal` is a number that may be an integer or a float.
import { caseOf, cast, compare, constant, FALSE, ifElse, isNull, TRUE } from '../../../core/algebra/build.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, BOOLEAN, DECIMAL, DOUBLE, isNumberType, TEXT, type SqlType } from '../../../core/algebra/type.js'
import { canonicalJson } from '../../../core/algebra/value-text.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import { invalid } from '../../../core/problem.js'
import { resolveTypeName } from '../../type-names.js'
import { JSON_TEXT, UNMARKED_JSON } from '../../values/json.js'
import {
  fitsInteger,
  floor,
  knownNumber,
  ONE,
  readNumber,
  retype,
  rounded,
  toFloat,
  toInteger,
  ZERO,
} from '../../values/numbers.js'
import { isUntyped, knownText, opaque, settle, type Operand } from '../../values/operand.js'
import { collationOf, textType, underCollation } from '../../values/text.js'
import { traitsOf, typeName, withTraits } from '../../values/traits.js'
import { hostTypes, isBoundNumber, withBoundAsFloat, withTypeOfOther } from '../host-values.js'
import type { Coercion } from '../rules.js'
import { leadingInteger, nonZeroIsTrue } from '../loose-typing.js'

/** A value of any storage class. */
export const ANY: SqlType = { kind: 'other', name: 'blob' }

function number(literal: string): Expression {
  const { value } = readNumber(literal)
  const whole = !/^[+-]?[\d.]*[.e]/i.test(literal) && fitsInteger(value, 64)
  return whole ? constant(value, BIGINT) : toFloat(constant(value, DECIMAL), DOUBLE)
}

export function scalar(operand: Operand): Expression {
  if (operand.kind === 'row') throw invalid('a row stands where a single value is expected')
  const value = settle(operand)
  return value.type.kind === 'boolean' ? toInteger(value, BIGINT) : value
}

/** The number that the text spells in full. */
function spelledNumber(text: string | undefined): Expression | undefined {
  return text !== undefined && numeric.parse(text) !== undefined ? number(text.trim()) : undefined
}

export function toNumber(operand: Operand): Expression {
  if (operand.kind === 'null') return constant(null, BIGINT)
  const value = scalar(operand)
  if (isNumberType(value.type)) return value
  const text = knownText(value)
  if (text === undefined) return opaque('number', [value], DECIMAL, 'strict')
  return spelledNumber(/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i.exec(text)?.[0]) ?? ZERO
}

export function toWholeNumber(operand: Operand): Expression {
  const text = knownText(operand)
  if (text !== undefined) return leadingInteger(text)
  const value = operand.kind === 'null' ? constant(null, BIGINT) : scalar(withTypeOfOther(operand, BIGINT))
  if (value.type.kind === 'integer') return value
  return isNumberType(value.type) ? rounded('truncate', value, 0, BIGINT) : opaque('integer', [value], BIGINT, 'strict')
}

/** Whether the number's storage class is INTEGER. */
export function isStoredAsInteger(value: Expression): Expression {
  if (value.type.kind !== 'decimal') return value.type.kind === 'integer' ? TRUE : FALSE
  if (value.kind === 'case') {
    const branches = value.branches.map(({ when, then }) => ({ when, then: isStoredAsInteger(then) }))
    return caseOf(branches, isStoredAsInteger(value.otherwise), BOOLEAN)
  }
  const whole = compare('=', floor(value, BIGINT), value)
  return traitsOf(value.type).stored ? whole : ifElse(whole, opaque('is integer', [value], BOOLEAN, 'strict'), FALSE)
}

/** The names of the members of the objects that the value builds, in the order in which its text has them. */
function memberNames(value: Expression): string[] {
  if (value.kind !== 'call' && value.kind !== 'case' && value.kind !== 'cast') return []
  const isObject = value.kind === 'call' && value.name === 'buildObject'
  return operandsOf(value).flatMap((part, index) => {
    if (isObject && index % 2 === 0) return [JSON.stringify(knownText(part) ?? null)]
    return part.type.kind === 'json' ? memberNames(part) : []
  })
}

export function toText(operand: Operand): Expression {
  if (operand.kind === 'null') return constant(null, TEXT)
  const value = scalar(operand)
  if (value.type.kind === 'text') return value
  if (value.type.kind === 'json') return opaque(['text', ...memberNames(value)].join(' '), [value], TEXT, 'strict')
  if (value.type.kind !== 'integer') return opaque('text', [value], TEXT, 'strict')
  const known = knownNumber(value)
  return known === undefined ? cast(value, TEXT) : constant(numeric.format(known), TEXT)
}

/** The operand as a function that builds JSON takes it: text that is not marked as JSON becomes a string. */
export function jsonMember(operand: Operand): Expression {
  const value = scalar(operand)
  if (value.type.kind === 'json' && value.kind === 'case') {
    const branches = value.branches.map(({ when, then }) => ({ when, then: jsonMember(then) }))
    return caseOf(branches, jsonMember(value.otherwise), JSON_TEXT)
  }
  if (traitsOf(value.type).partlyMarkedJson) return opaque('json or string', [value], JSON_TEXT, 'strict')
  if (!traitsOf(value.type).unmarkedJson) return value
  return cast(value.kind === 'constant' ? constant(value.value, TEXT) : toText(value), JSON_TEXT)
}

/** Whether the text may really be a number, such as the epoch milliseconds in a DATETIME column. */
function mayBeNumber({ type }: Operand): boolean {
  return traitsOf(type).numericAffinity ?? traitsOf(type).mayBeNumber ?? false
}

/** The type of a value that is one of the operands, unchanged. */
export function pickedFrom(operands: readonly Operand[], type: SqlType): SqlType {
  return operands.some(mayBeNumber) ? withTraits(type, { ...traitsOf(type), mayBeNumber: true }) : type
}

function toAny(value: Expression): Expression {
  return value.type.kind === 'other' ? value : opaque('any', [value], ANY, 'strict')
}

/** A NUMERIC column holds the float nearest to its decimal, which shows beside another float. */
function held(value: Expression, other: Expression): Expression {
  return value.type.kind === 'decimal' && other.type.kind !== 'integer' ? toFloat(value, DOUBLE) : value
}

/**
 * Compares a number with a text. If one is a column, its affinity converts the other where it can. Otherwise every
 * number is less than every text.
 */
function mixed(value: Expression, text: Expression): [Expression, Expression] {
  const known = knownText(text)
  const rank = (side: Expression, place: Expression): Expression => ifElse(isNull(side), constant(null, BIGINT), place)
  if (mayBeNumber(text)) {
    const isNumber = opaque('is a number', [underCollation(text, 'binary')], BOOLEAN, 'strict')
    const stored = opaque('number', [underCollation(text, 'binary')], DECIMAL, 'strict')
    return [ifElse(isNumber, value, rank(value, ZERO), DECIMAL), ifElse(isNumber, stored, rank(text, ONE), DECIMAL)]
  }
  if (traitsOf(value.type).stored) {
    const converted =
      known === undefined ? opaque('compared as number', [text], DECIMAL, 'strict') : spelledNumber(known)
    if (converted) return [held(value, converted), converted]
  } else if (traitsOf(text.type).stored) return [underCollation(toText(value), collationOf(text.type)), text]
  return [rank(value, ZERO), rank(text, ONE)]
}

export function lendsCollation(type: SqlType): boolean {
  return traitsOf(type).lendsCollation ?? traitsOf(type).stored ?? false
}

/** Beside a DATE column, `'2020'` becomes a number, and so is less than any date. */
function byAffinity(value: Expression, other: Expression): Expression {
  return (traitsOf(other.type).numericAffinity && spelledNumber(knownText(value))) || value
}

const comparable: Coercion['comparable'] = (left, right) => {
  const beside = (operand: Operand, other: Operand): Expression => {
    // Only a column's affinity turns a string into a number.
    const stays =
      isUntyped(other) || (operand.type.kind === 'text' && isNumberType(other.type) && !traitsOf(other.type).stored)
    const value = scalar(stays ? operand : withTypeOfOther(operand, other.type))
    return value.type.kind === 'json' ? toText(value) : value
  }
  const [first, second] = [beside(left, right), beside(right, left)]
  const [a, b] = [byAffinity(first, second), byAffinity(second, first)]
  if (a.type.kind === 'other' || b.type.kind === 'other') return [toAny(a), toAny(b)]
  if (isNumberType(a.type)) return isNumberType(b.type) ? [held(a, b), held(b, a)] : mixed(a, b)
  if (isNumberType(b.type)) {
    const [y, x] = mixed(b, a)
    return [x, y]
  }
  const types = [a.type, b.type]
  const deciding = types.find((type) => traitsOf(type).collated) ?? types.find(lendsCollation) ?? TEXT
  return [underCollation(a, collationOf(deciding)), b]
}

/** The type of a text function's result. It keeps an operand's collation only if that came from COLLATE. */
export function textResult(operands: readonly Operand[]): SqlType {
  const explicit = operands.find(({ type }) => traitsOf(type).collated)
  return explicit ? withTraits(textType(collationOf(explicit.type)), { collated: true }) : TEXT
}

function isMarkedJson({ type }: Operand): boolean {
  return type.kind === 'json' && !traitsOf(type).unmarkedJson
}

/** The type of a value that is one of the operands, with what a function that builds JSON takes them for. */
function withJsonMarks(operands: readonly Operand[], type: SqlType): SqlType {
  const marks = operands.map(isMarkedJson)
  if (new Set(marks).size > 1 || operands.some((operand) => traitsOf(operand.type).partlyMarkedJson))
    return withTraits(type, { ...traitsOf(type), partlyMarkedJson: true })
  return type.kind === 'json' && !marks.includes(true) ? UNMARKED_JSON : type
}

function commonType(operands: readonly Operand[], asColumn: boolean = false): SqlType {
  const given = operands.filter(({ kind }) => kind !== 'null')
  if (given.length === 0) return withTraits(TEXT, { alwaysNull: true })
  const first = given.find((operand) => !isUntyped(operand))?.type
  const kinds = given.map((operand) =>
    first?.kind === 'json' && operand.kind === 'literal' && canonicalJson(operand.text) === operand.text
      ? 'json'
      : (first && !isBoundNumber(operand) ? withTypeOfOther(operand, first) : operand).type.kind,
  )
  const all = (...allowed: string[]): boolean => kinds.every((kind) => allowed.includes(kind))
  const column = asColumn ? given.find(({ type }) => traitsOf(type).stored && all(type.kind)) : undefined
  if (column) return column.type
  if (all('boolean')) return BOOLEAN
  if (all('boolean', 'integer')) return BIGINT
  if (all('float')) return DOUBLE
  if (all('boolean', 'integer', 'float', 'decimal')) return DECIMAL
  if (!all('text', 'json')) return ANY
  return withJsonMarks(given, all('json') ? JSON_TEXT : pickedFrom(given, textResult(given)))
}

function coerce(operand: Operand, type: SqlType): Expression {
  if (operand.kind === 'null') return constant(null, type)
  if (type.kind === 'json' && operand.kind === 'literal') return constant(operand.text, UNMARKED_JSON)
  if (type.kind === 'boolean') return settle(operand)
  const value = withTypeOfOther(type.kind === 'integer' ? operand : withBoundAsFloat(operand), type)
  if (type.kind === 'text') return underCollation(toText(value), type.collation)
  return isNumberType(type) ? toNumber(value) : type.kind === 'other' ? toAny(scalar(value)) : scalar(value)
}

const castTo: Coercion['cast'] = (operand, name, types) => {
  if (operand.kind === 'fresh') return { ...operand, name: `${operand.name} as ${name}` }
  const declared = resolveTypeName(name, 'sqlite', types)
  const partlyMarkedJson = isMarkedJson(operand) || traitsOf(operand.type).partlyMarkedJson
  // A cast goes by affinity alone, whatever a column of that type is taken to hold.
  const type = withTraits(/int|char|clob|text|blob|real|floa|doub/i.test(name) ? declared : DECIMAL, { stored: true })
  if (type.kind === 'text')
    return retype(toText(operand), withTraits(textType(collationOf(operand.type)), { stored: true, partlyMarkedJson }))
  if (type.kind === 'integer') return retype(toWholeNumber(operand), type)
  if (type.kind === 'float') return retype(toFloat(toNumber(operand), DOUBLE), type)
  if (type.kind === 'other') return opaque('blob', [scalar(operand)], ANY, 'strict')
  const value = scalar(operand)
  return isNumberType(value.type)
    ? retype(value, withTraits(value.type, { stored: true }))
    : opaque('numeric', [value], type, 'strict')
}

/** A value that the column's affinity cannot convert is stored as it is, which is modelled as an unknown value. */
function assign(operand: Operand, type: SqlType): Expression {
  if (operand.kind === 'null') return constant(null, type)
  const given = scalar(withTypeOfOther(operand, type))
  if (type.kind === 'text') {
    const text = underCollation(toText(given), type.collation)
    const known = knownText(text)
    if (!traitsOf(type).convertsDigits || (known !== undefined && !spelledNumber(known))) return text
    const exact = underCollation(text, 'binary')
    return ifElse(
      opaque('spells a number', [exact], BOOLEAN, 'strict'),
      opaque('stored', [exact], type, 'strict'),
      text,
    )
  }
  if (type.kind === 'other') return toAny(given)
  const value = spelledNumber(knownText(given)) ?? given
  const unknown = opaque('stored', [value], type, 'strict')
  if (!isNumberType(value.type)) return unknown
  if (type.kind === 'float') return toFloat(value, type)
  if (type.kind === 'decimal' || typeName(value.type) === typeName(type)) return value
  return ifElse(compare('=', floor(value, BIGINT), value), floor(value, BIGINT), unknown)
}

function detached(value: Expression, keepsAffinity: boolean = false): Expression {
  const { type } = value
  const traits = traitsOf(type)
  // Whether a scalar subquery hands on that its value is JSON depends on the version of SQLite.
  if (keepsAffinity && isMarkedJson(value)) return { ...value, type: withTraits(type, { partlyMarkedJson: true }) }
  if (!traits.stored && !traits.collated && !traits.lendsCollation) return value
  const kept = keepsAffinity ? { stored: traits.stored, numericAffinity: traits.numericAffinity } : {}
  const plain = pickedFrom([value], withTraits(type.kind === 'text' ? TEXT : type, { ...kept, lendsCollation: false }))
  return collationOf(type) === 'binary' ? { ...value, type: plain } : cast(value, plain)
}

export const COERCION: Coercion = {
  text: TEXT,
  hostTypes: hostTypes(TEXT, TEXT),
  number,
  condition: nonZeroIsTrue(toNumber),
  comparable,
  commonType,
  coerce,
  cast: castTo,
  assign,
  materialize: (value) => value,
  detached,
  output: (value) => (value.type.kind === 'decimal' ? toFloat(value, DOUBLE) : scalar(value)),
}
