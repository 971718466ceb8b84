// The values that a statement is sent with: as parameters of the algebra, as cells, and as SQL for the real engine.
import * as build from '../../../core/algebra/build.js'
import * as numeric from '../../../core/algebra/numeric.js'
import { unsupported } from '../../../core/problem.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { isNumberType, type SqlType, TEXT } from '../../../core/algebra/type.js'
import { DAY, parseValue } from '../../../core/algebra/value-text.js'
import type { DriverRules } from '../../../sql/drivers/drivers.js'
import type { Dialect } from '../../../core/dialect.js'
import { BEHAVIOUR } from '../../../sql/dialects/behaviour.js'
import type { PlaceholderBinding } from '../../../sql/index.js'
import { quoteText, sqlLiteral } from '../../../sql/syntax/literal.js'
import { constantAs } from '../../bind/index.js'
import { type EncodedCell, isLegal, numberDomain, sortOf } from '../../encode/index.js'
import { encodeCast } from '../../encode/values/cast.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { preferIntegers } from '../built-ins/dates.js'
import type { CallState } from '../run/call-state.js'
import type { Path } from '../values/path.js'
import {
  adoptType,
  asScalar,
  DOCUMENT,
  INSTANT,
  NATURAL_TYPES,
  primitiveOf,
  scalar,
  textTerm,
  untypedName,
} from '../values/scalars.js'
import { arrayOf, is, isPrimitive, type Scalar, Stuck, type Value } from '../values/value.js'
import { jsTypeOf } from './columns.js'
import { documentOf } from './documents.js'

/** The parameter as a driver sends it, with each object written as JSON. */
export function sentValue(state: CallState, value: Value): Value {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Stuck(`sends ${value} to the database`)
  if (is(value, 'scalar')) return { ...value }
  if (is(value, 'array')) return arrayOf(value.items.map((item) => sentValue(state, item)))
  if (isPrimitive(value) || untypedName(value) !== undefined) return value
  return scalar('data', documentOf(state, value), DOCUMENT)
}

function hostTypeOf(value: Value): PlaceholderBinding['hostType'] {
  if (is(value, 'array')) return value.items.map(hostTypeOf).find((type) => type !== 'unknown') ?? 'unknown'
  const js = asScalar(value)?.js
  return js === 'data' ? 'object' : (js ?? 'unknown')
}

/** What a parameter's lowering depends on: a constant's value, and otherwise only a type. */
export function formOf(value: Value): unknown {
  return is(value, 'array')
    ? value.items.map(formOf)
    : isPrimitive(value)
      ? [typeof value, String(value)]
      : hostTypeOf(value)
}

/** The values that are neither arrays nor constants. The algebra's parameter `$n` is the nth of them. */
export function leavesOf(values: readonly Value[]): Value[] {
  return values.flatMap((value) => (is(value, 'array') ? leavesOf(value.items) : isPrimitive(value) ? [] : [value]))
}

/** An array where one value belongs. Undefined if it reaches the engine as JSON. */
function arrayAsValue(length: number, type: SqlType, driver: DriverRules): Expression | undefined {
  if (
    type.kind === 'array' ||
    driver.cannotSend.array !== undefined ||
    (type.kind === 'json' && driver.stringifiesJson)
  )
    return undefined
  if (driver.arrays === 'list' || type.kind === 'text' || type.kind === 'other')
    throw unsupported(`an array that ${driver.name} sends where one value belongs`)
  // `{}` is also JSON, though of an object.
  return type.kind === 'json' && length === 0
    ? build.constant('{}', type)
    : { kind: 'fail', cause: `an array is not a ${type.kind}`, type }
}

/** What is special to the driver about the parameter, as words for a warning, each with the condition for it. */
export function driverQuirks(value: Value, { name, cannotSend, stringifiesJson }: DriverRules): [string, Term][] {
  const single = asScalar(value)
  const kind = is(value, 'array') ? 'array' : single?.js === 'data' ? 'object' : single?.js
  const quirks: [string, Term][] = []
  const refusal =
    kind === 'array' || kind === 'object' || kind === 'boolean' || kind === 'date' ? cannotSend[kind] : undefined
  if (refusal !== undefined) quirks.push([`a value of type ${kind} as a parameter, which ${name} ${refusal}`, smt.TRUE])
  if (cannotSend.undefined !== undefined)
    quirks.push([
      `undefined as a parameter, which ${name} ${cannotSend.undefined}`,
      single?.isUndefined ?? smt.constant(value === undefined),
    ])
  if (
    stringifiesJson &&
    single &&
    sortOf(single.type) === 'text' &&
    (single.type.kind === 'json' || (typeof value === 'string' && /^[[{"]/.test(value)))
  )
    quirks.push([
      `JSON as ${kind === 'string' ? 'a string' : 'an object'}, which ${name} writes as JSON itself`,
      smt.TRUE,
    ])
  return quirks
}

export function placeholderOf(
  parameter: Value,
  firstLeaf: number,
  driver: DriverRules,
  infersTypes: boolean,
): PlaceholderBinding {
  const items = (array: readonly Value[], first: number, type: SqlType): Expression[] =>
    array.map((item, index) => expression(item, first + leavesOf(array.slice(0, index)).length, type))
  const expression = (value: Value, first: number, type: SqlType): Expression => {
    if (
      infersTypes &&
      type.kind === 'integer' &&
      typeof value === 'number' &&
      !isLegal(numeric.fromDouble(value), type)
    )
      return { kind: 'fail', cause: `${value} is not an integer of that size`, type }
    if (isPrimitive(value)) return constantAs(typeof value === 'bigint' ? String(value) : (value ?? null), type)
    if (value.kind !== 'array') return { kind: 'parameter', name: `$${first}`, type }
    const host = hostTypeOf(value)
    const element =
      type.kind === 'array' ? type.element : host === 'object' || host === 'unknown' ? DOCUMENT : NATURAL_TYPES[host]
    return (
      arrayAsValue(value.items.length, type, driver) ??
      build.call('buildArray', items(value.items, first, element), type)
    )
  }
  return {
    hostType: hostTypeOf(parameter),
    array: is(parameter, 'array'),
    listed: driver.arrays === 'list',
    as: (type) => expression(parameter, firstLeaf, type),
    elements: (type) => ({
      kind: 'values',
      columns: [build.freshColumn('element', type)],
      rows: items(is(parameter, 'array') ? parameter.items : [parameter], firstLeaf, type).map((item) => [item]),
    }),
  }
}

interface Converted {
  readonly value: Term
  readonly fails: Term
}

/** Text, of which each constant that it can be is read as the engine reads it. */
function fromText(term: Term, type: SqlType): Converted {
  const [condition = smt.TRUE, ...branches] = term.args
  const [then, otherwise] = term.operator === 'ite' ? branches.map((branch) => fromText(branch, type)) : []
  if (then && otherwise)
    return {
      value: smt.ite(condition, then.value, otherwise.value),
      fails: smt.ite(condition, then.fails, otherwise.fails),
    }
  if (typeof term.value !== 'string') {
    const cast = encodeCast({ isNull: smt.FALSE, value: term }, TEXT, type)
    return { value: cast.value, fails: cast.failure?.surely ?? smt.FALSE }
  }
  const parsed = parseValue(term.value, type)
  return parsed === undefined
    ? { value: smt.placeholder(sortOf(type)), fails: smt.TRUE }
    : { value: smt.constant(parsed), fails: smt.FALSE }
}

function converted(path: Path, source: Scalar, type: SqlType): Converted {
  const { term, type: own } = source
  const exactly = (value: Term): Converted => ({ value, fails: smt.FALSE })
  if (isNumberType(own) && isNumberType(type)) {
    if (type.kind !== 'integer') return exactly(term)
    const { low = 0, high = 0 } = numberDomain(type)
    const overflows =
      term.operator === 'add' || term.operator === 'scale'
        ? smt.or(smt.less(term, smt.constant(low)), smt.less(smt.constant(high), term))
        : smt.FALSE
    if (term.sort === 'int') return { value: term, fails: overflows }
    preferIntegers(path, term)
    return { value: smt.floor(term), fails: smt.not(smt.equal(term, smt.floor(term))) }
  }
  if (own.kind === 'enum' && type.kind === 'enum' ? own.labels.join() === type.labels.join() : own.kind === type.kind)
    return exactly(term)
  if (own.kind === 'timestamp' && type.kind === 'date') return exactly(smt.floorDivide(term, DAY))
  if (own.kind === 'date' && type.kind === 'timestamp') return exactly(smt.scale(DAY, term))
  if (own.kind === 'boolean' && isNumberType(type)) return exactly(smt.ite(term, smt.ONE, smt.ZERO))
  if (own.kind === 'integer' && type.kind === 'boolean') return exactly(smt.not(smt.equal(term, smt.ZERO)))
  if (term.sort === 'text' && sortOf(type) === 'text') return exactly(term)
  if (type.kind !== 'text' && sortOf(type) !== 'text') adoptType(path, source, type)
  const text = textTerm(source.js === 'date' ? { ...source, js: 'string', isIso: true } : source)
  return sortOf(type) === 'text' ? exactly(text) : fromText(text, type)
}

/** The value as the engine reads a parameter of this type. */
export function parameterCell(path: Path, value: Value, type: SqlType, driver: DriverRules): EncodedCell {
  const untyped = untypedName(value)
  if (untyped !== undefined) {
    const js = isNumberType(type) ? 'number' : jsTypeOf(type, driver)
    path.universe.learn(untyped, { type: js === 'data' ? (type.kind === 'array' ? 'array' : 'object') : js })
  }
  if (!is(value, 'scalar')) throw new Stuck('sends a value that cannot be a parameter')
  const isNull = smt.or(value.isNull, value.isUndefined)
  const result = converted(path, value, type)
  const fails = smt.and(smt.not(isNull), result.fails)
  return { isNull, value: result.value, ...(fails !== smt.FALSE && { failure: { surely: fails, maybe: fails } }) }
}

/** The parameter's value on this path, written out. An engine that infers the types of parameters gets it as text. */
export function parameterSql(path: Path, value: Value, dialect: Dialect): string {
  const { infersParameterTypes } = BEHAVIOUR[dialect]
  const textOf = (part: Value): string | null => {
    if (isPrimitive(part)) return part === null || part === undefined ? null : String(part)
    if (part.kind === 'array')
      return `{${part.items.map((item) => (is(item, 'array') ? textOf(item) : textOf(item) === null ? 'NULL' : `"${textOf(item)?.replace(/["\\]/g, '\\$&')}"`)).join()}}`
    if (part.kind !== 'scalar' || path.evaluate(smt.or(part.isNull, part.isUndefined)) === true) return null
    const own = path.evaluate(part.term)
    return part.js === 'date'
      ? sqlLiteral(own, { ...INSTANT, precision: 6 } as SqlType, dialect).slice(1, -1)
      : String(primitiveOf(part, own))
  }
  const text = textOf(value)
  if (text === null) return 'NULL'
  const js = asScalar(value)?.js
  const isBare = js === 'boolean' || js === 'number' || js === 'bigint'
  if (!isBare || (infersParameterTypes && !/^(?:\d+|true|false)$/.test(text))) return quoteText(text, dialect)
  return text.startsWith('-') ? `(${text})` : text
}
