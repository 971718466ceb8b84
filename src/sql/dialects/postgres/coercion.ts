import { call, caseOf, cast, compare, constant, ifElse, integer } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import {
  BIGINT,
  BOOLEAN,
  DECIMAL,
  DOUBLE,
  INTEGER,
  isNumberType,
  type Collation,
  type SqlType,
} from '../../../core/algebra/type.js'
import { invalid } from '../../../core/problem.js'
import { resolveTypeName } from '../../type-names.js'
import {
  FIXED_INTERVAL,
  isInstant,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  toDate,
  toPrecision,
  toTimestamp,
} from '../../values/calendar.js'
import {
  fitsInteger,
  readNumber,
  retype,
  rounded,
  toFloat,
  toInteger,
  withinRange,
  ZERO,
} from '../../values/numbers.js'
import {
  fail,
  fallible,
  isUnknown,
  isUntyped,
  knownText,
  measured,
  opaque,
  settle,
  type Operand,
} from '../../values/operand.js'
import { concatenate, firstCharacters, lengthOf, textType, trim, underCollation } from '../../values/text.js'
import {
  describeType,
  scaleOf,
  traitsOf,
  typeName,
  unconstrained,
  withoutTraits,
  withTraits,
} from '../../values/traits.js'
import type { Coercion } from '../rules.js'
import { readLiteral } from './literals.js'

export const TEXT = textType('locale')

function number(literal: string): Expression {
  const { value, scale } = readNumber(literal)
  const whole = !/^-?[\d.]*[.e]/i.test(literal)
  return constant(
    value,
    whole && fitsInteger(value, 32) ? INTEGER : whole && fitsInteger(value, 64) ? BIGINT : { kind: 'decimal', scale },
  )
}

function commonCollation(types: readonly SqlType[]): Collation {
  const texts = types.filter((type) => type.kind === 'text')
  const explicit = texts.find((type) => traitsOf(type).collated)
  if (explicit) return explicit.collation
  if (texts.every(({ collation }) => collation === 'caseless')) return 'caseless'
  return texts.some(({ collation }) => collation === 'binary') ? 'binary' : 'locale'
}

function isVarchar(type: SqlType): boolean {
  return type.kind === 'text' && !type.padded && (type.maxLength !== undefined || traitsOf(type).varying === true)
}

function widen(a: SqlType, b: SqlType): SqlType | undefined {
  if (isUnknown(a) || isUnknown(b)) return widest(isUnknown(a) ? b : a)
  if (isNumberType(a) && isNumberType(b)) {
    if (a.kind === 'float' || b.kind === 'float')
      return [a, b].some((type) => typeName(type) === 'float64') ? DOUBLE : { kind: 'float', bits: 32 }
    if (a.kind === 'integer' && b.kind === 'integer') return { kind: 'integer', bits: Math.max(a.bits, b.bits) }
    return scaleOf(a) === scaleOf(b) ? { kind: 'decimal', scale: scaleOf(a) } : DECIMAL
  }
  if (a.kind === 'text' && b.kind === 'text')
    return a.padded && (b.padded === true || isVarchar(b)) ? unconstrained(a) : textType(commonCollation([a, b]))
  if (isInstant(a) && isInstant(b) && (a.kind !== 'date' || b.kind !== 'date'))
    return [a, b].some((type) => type.kind === 'timestamp' && type.withZone) ? TIMESTAMPTZ : TIMESTAMP
  if (a.kind === 'array' && b.kind === 'array') {
    const element = widen(a.element, b.element)
    return element && { kind: 'array', element }
  }
  if (a.kind === 'interval' && b.kind === 'interval')
    return traitsOf(a).fixedLength && traitsOf(b).fixedLength ? FIXED_INTERVAL : withoutTraits(a)
  if (a.kind === 'other' && b.kind === 'other') return a
  return typeName(a) === typeName(b) ? unconstrained(a) : undefined
}

/** The type to give an unknown function's result when it is used beside this type: wide enough that nothing is lost. */
function widest(type: SqlType): SqlType {
  return type.kind === 'integer' ? DECIMAL : type.kind === 'date' ? TIMESTAMP : unconstrained(type)
}

function commonType(operands: readonly Operand[]): SqlType {
  const typed = operands.filter((operand) => !isUntyped(operand)).map(({ type }) => type)
  const [first] = typed
  if (!first) return operands.find(({ kind }) => kind === 'argument')?.type ?? TEXT
  const type = typed.reduce((a, b) => {
    const wider = widen(a, b)
    if (!wider) throw invalid(`the types ${describeType(a)} and ${describeType(b)} cannot be matched`)
    return wider
  }, first)
  const open = operands.some(({ kind }) => kind === 'literal' || kind === 'argument')
  if (open) return unconstrained(type)
  return type.kind !== 'interval' && typed.every((one) => traitsOf(one).stored)
    ? withTraits(type, { stored: true })
    : type
}

/** Gives an untyped operand the type, and leaves any other as it is. */
export function adopt(operand: Operand, type: SqlType): Operand {
  if (operand.kind === 'literal') return readLiteral(operand.text, type)
  if (operand.kind === 'null') return constant(null, type)
  if (operand.kind !== 'argument') return operand
  if (isUnknown(type)) return coerce(settle(operand), type)
  return operand.placeholder.as(unconstrained(type))
}

function convertImplicitly(value: Expression, type: SqlType): Expression | undefined {
  const from = value.type
  if (isUnknown(from) !== isUnknown(type)) return opaque('as', [value], unconstrained(type), 'strict')
  if (isNumberType(from) && isNumberType(type)) {
    if (type.kind === 'float') return toFloat(value, type)
    if (from.kind === 'float' || (from.kind === 'decimal' && type.kind === 'integer')) return undefined
    return from.kind === type.kind ? value : retype(value, { kind: 'decimal', scale: 0 })
  }
  if (from.kind === 'text' && type.kind === 'text')
    return from.collation === type.collation && from.padded === type.padded ? value : retype(value, unconstrained(type))
  if (isInstant(from) && type.kind === 'timestamp')
    return from.kind === 'timestamp' && from.withZone === type.withZone
      ? value
      : toTimestamp(value, unconstrained(type))
  if (from.kind === 'array' && type.kind === 'array' && widen(from, type)) return convertArray(value, type, coerce)
  if (from.kind === 'other' && type.kind === 'other' && from.name !== type.name)
    return opaque('as', [value], type, 'strict')
  return typeName(unconstrained(from)) === typeName(unconstrained(type)) ? value : undefined
}

function convertArray(
  value: Expression,
  type: SqlType & { kind: 'array' },
  convert: (element: Expression, type: SqlType) => Expression,
): Expression {
  if (value.kind === 'call' && value.name === 'buildArray')
    return call(
      'buildArray',
      value.operands.map((element) => convert(element, type.element)),
      type,
    )
  const limited = type.element.kind === 'text' && type.element.maxLength !== undefined
  return typeName(value.type) === typeName(type) && !(limited && convert !== coerce) ? value : cast(value, type)
}

function coerce(operand: Operand, type: SqlType): Expression {
  const value = settle(adopt(operand, type))
  const converted = convertImplicitly(value, type)
  if (!converted) throw invalid(`${describeType(type)} is expected, not ${describeType(value.type)}`)
  return converted
}

/** Text under a collation that is not modelled: an unknown function of it, which sorts and compares in its place. */
export function sortKeyUnder(collation: string, text: Expression): Expression {
  if (traitsOf(text.type).sortKeyOf === collation) return text
  return opaque(`collate ${collation}`, [retype(text, TEXT)], withTraits(TEXT, { sortKeyOf: collation }), 'strict')
}

function comparable(left: Operand, right: Operand): [Expression, Expression] {
  const a = measured(isUntyped(right) ? left : adopt(left, right.type))
  const b = measured(adopt(right, a.type))
  const type = widen(a.type, b.type)
  if (!type || (type.kind === 'json' && !type.binary))
    throw invalid(`${describeType(a.type)} cannot be compared with ${describeType(b.type)}`)
  if (a.type.kind === 'text' && b.type.kind === 'text') {
    const named = traitsOf(a.type).sortKeyOf ?? traitsOf(b.type).sortKeyOf
    if (named !== undefined) return [sortKeyUnder(named, a), sortKeyUnder(named, b)]
    // CHAR against VARCHAR compares as CHAR, but against TEXT as TEXT.
    const padded = a.type.padded === true || b.type.padded === true
    const fit = (value: Expression): Expression =>
      padded && isVarchar(value.type) ? trim('trailing', value, undefined, TEXT) : value
    return [underCollation(fit(a), commonCollation([a.type, b.type])), fit(b)]
  }
  if (isNumberType(a.type) && isNumberType(b.type))
    return type.kind === 'float' && a.type.kind !== b.type.kind ? [toFloat(a, DOUBLE), toFloat(b, DOUBLE)] : [a, b]
  return [coerce(a, type), coerce(b, type)]
}

type Mode = 'assignment' | 'explicit'

function convertNumber(value: Expression, type: SqlType, mode: Mode): Expression {
  const from = value.type
  if (type.kind === 'float') return toFloat(value, type)
  // A float becomes the decimal of its first 15 digits.
  if (from.kind === 'float' && type.kind === 'decimal')
    return convertNumber(opaque('digits', [value], DECIMAL, 'strict'), type, mode)
  const [scale, held] = [scaleOf(type), scaleOf(from)]
  const fitted =
    scale === undefined
      ? from.kind === 'decimal'
        ? value
        : retype(value, { kind: 'decimal', scale: held })
      : held !== undefined && held <= scale
        ? typeName(from) === typeName(type)
          ? value
          : retype(value, type)
        : rounded(from.kind === 'float' ? 'roundHalfEven' : 'round', value, scale, type)
  // Overflow of what arithmetic has computed is left out, as it is within the arithmetic.
  const checked =
    mode === 'assignment' || traitsOf(from).stored || value.kind === 'constant' || value.kind === 'parameter'
  return checked
    ? withinRange(fitted, value.kind === 'constant' || !traitsOf(from).stored ? DECIMAL : from, type)
    : fitted
}

export function toText(value: Expression, type: SqlType = TEXT): Expression {
  const { type: from } = value
  if (from.kind === 'text') return from.padded || from.collation === 'caseless' ? retype(value, type) : value
  if (from.kind === 'boolean')
    return ifElse(
      value,
      constant('true', type),
      ifElse(compare('=', value, value), constant('false', type), constant(null, type)),
    )
  const exact =
    ['integer', 'uuid', 'date', 'enum'].includes(from.kind) || (from.kind === 'decimal' && from.scale !== undefined)
  return exact ? cast(value, type) : opaque('text', [value], type, 'strict')
}

/** The operand with the spaces that fill a CHAR(n), as it stands in JSON, in an array and in CONCAT. */
export function withPadding(operand: Operand): Operand {
  if (operand.kind === 'row')
    return { ...operand, fields: operand.fields.map(({ name, value }) => ({ name, value: withPadding(value) })) }
  return operand.type.kind === 'text' && operand.type.padded ? padded(settle(operand)) : operand
}

function padded(value: Expression): Expression {
  const length = value.type.kind === 'text' ? value.type.maxLength : undefined
  if (value.kind === 'case') {
    const branches = value.branches.map(({ when, then }) => ({ when, then: padded(then) }))
    return caseOf(branches, padded(value.otherwise), TEXT)
  }
  if (length === undefined) return opaque('padded', [value], TEXT, 'strict')
  return firstCharacters(
    concatenate([retype(value, TEXT), constant(' '.repeat(length), TEXT)], TEXT),
    integer(length),
    TEXT,
  )
}

const NAME_BYTES = 63

function toName(value: Expression): Expression {
  const text = toText(value)
  const known = knownText(text)
  const fits = traitsOf(value.type).identifier ?? (known !== undefined && Buffer.byteLength(known) <= NAME_BYTES)
  return fits ? text : opaque('name', [text], TEXT, 'strict')
}

function convertText(value: Expression, type: SqlType & { kind: 'text' }, mode: Mode): Expression {
  const text = traitsOf(type).identifier ? toName(value) : toText(value)
  const { maxLength, padded } = type
  const held = text.type.kind === 'text' ? text.type.maxLength : undefined
  const length = text.kind === 'constant' && typeof text.value === 'string' ? Array.from(text.value).length : held
  const fits = maxLength === undefined || (length !== undefined && length <= maxLength)
  const cut = fits ? text : firstCharacters(text, integer(maxLength), TEXT)
  // A cast keeps the collation of its operand.
  const collation =
    mode === 'explicit' && type.collation === 'locale' && text.type.kind === 'text'
      ? text.type.collation
      : type.collation
  const target = withTraits({ ...type, collation }, { varying: traitsOf(type).varying })
  const unchanged = cut === text && !padded && typeName(text.type) === typeName(target)
  const relabelled =
    isVarchar(text.type) === isVarchar(target) || mode === 'assignment' ? text : { ...text, type: target }
  const result = unchanged ? relabelled : retype(padded ? trim('trailing', cut, undefined, TEXT) : cut, target)
  if (fits || mode === 'explicit') return result
  const tooLong = compare('>', lengthOf(trim('trailing', text, undefined, TEXT)), integer(maxLength))
  return ifElse(tooLong, fail('value too long', type), result)
}

function convert(operand: Operand, type: SqlType, mode: Mode): Expression {
  const value = settle(adopt(operand, type))
  const from = value.type
  if (value.kind === 'constant' && value.value === null) return constant(null, type)
  if (operand.kind === 'argument' && from.kind === 'integer') return value
  if (type.kind === 'text') return convertText(value, type, mode)
  if (isNumberType(from) && isNumberType(type)) return convertNumber(value, type, mode)
  if (isInstant(from) && type.kind === 'date') return toDate(value)
  if (isInstant(from) && type.kind === 'timestamp') return toPrecision(coerce(value, type), type, 'nearest')
  if (['timestamp', 'time'].includes(from.kind) && type.kind === 'time')
    return toPrecision(from.kind === 'time' ? value : cast(value, TIME), type, 'nearest')
  if (from.kind === 'json' && type.kind === 'json') return from.binary === type.binary ? value : cast(value, type)
  if (from.kind === 'array' && type.kind === 'array')
    return convertArray(value, type, (element, to) => convert(element, to, mode))
  const implicit = convertImplicitly(value, type)
  if (implicit) return isUnknown(from) ? convert(implicit, type, mode) : implicit
  if (mode === 'assignment' && from.kind !== 'other' && type.kind !== 'other')
    throw invalid(`a column of type ${describeType(type)} cannot take ${describeType(from)}`)
  return convertExplicitly(value, type)
}

function convertExplicitly(value: Expression, type: SqlType): Expression {
  const from = value.type
  if (from.kind === 'boolean' && typeName(type) === 'int32') return toInteger(value, type)
  if (typeName(from) === 'int32' && type.kind === 'boolean') return compare('<>', value, ZERO)
  if (from.kind === 'text' && value.kind === 'constant' && typeof value.value === 'string')
    return convert({ kind: 'literal', text: value.value, type: TEXT }, type, 'explicit')
  const possible =
    [from.kind, type.kind].some((kind) => kind === 'other') ||
    from.kind === 'text' ||
    (from.kind === 'json' && (isNumberType(type) || type.kind === 'boolean')) ||
    [from.kind, type.kind].every((kind) => kind === 'time' || kind === 'interval')
  if (!possible) throw invalid(`${describeType(from)} cannot be cast to ${describeType(type)}`)
  // JSON's null becomes NULL, or before PostgreSQL 18 an error.
  if (from.kind === 'json' && (isNumberType(type) || type.kind === 'boolean'))
    return ifElse(opaque('is json null', [value], BOOLEAN, 'strict'), constant(null, type), cast(value, type))
  // To the algebra a cast to JSON means to_json, where this one parses.
  return type.kind === 'json'
    ? opaque('parse', [fallible('json', [value], { kind: 'other', name: 'json text' }, 'strict')], type, 'strict')
    : cast(value, type)
}

export const COERCION: Coercion = {
  text: TEXT,
  hostTypes: { string: TEXT, number: TEXT, bigint: TEXT, boolean: TEXT, date: TEXT, object: TEXT, unknown: TEXT },
  number,
  condition: (operand) => coerce(operand, BOOLEAN),
  comparable,
  commonType,
  coerce,
  cast: (operand, name, types) => {
    const type = resolveTypeName(name, 'postgres', types)
    if (operand.kind === 'fresh') return { ...operand, name: `${operand.name} as ${name}` }
    if (operand.kind === 'argument' && operand.placeholder.array && type.kind === 'array') return { ...operand, type }
    if (type.kind === 'interval' && (operand.kind === 'literal' || operand.kind === 'span')) return adopt(operand, type)
    const value = convert(operand, type, 'explicit')
    if (!traitsOf(type).restricted) return value
    return ifElse(
      opaque(`breaks ${name}`, [value], BOOLEAN, 'never'),
      fail(`the value is not a ${name}`, value.type),
      value,
    )
  },
  assign: (operand, type) => convert(operand, type, 'assignment'),
  materialize: (value) => value,
  detached: (value) => value,
  output: (value) => value,
}
