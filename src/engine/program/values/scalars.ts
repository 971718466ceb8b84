// Conversions and comparisons of single values, as JavaScript makes them.
import * as numeric from '../../../core/algebra/numeric.js'
import {
  BIGINT,
  BOOLEAN,
  DECIMAL,
  isNumberType,
  isNumeric,
  type SqlType,
  type SqlValue,
  TEXT,
} from '../../../core/algebra/type.js'
import { formatValue, parseValue } from '../../../core/algebra/value-text.js'
import { sortOf } from '../../encode/index.js'
import { encodeCast } from '../../encode/values/cast.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import type { Path } from './path.js'
import { is, isPrimitive, type Primitive, type Scalar, Stuck, type Value } from './value.js'

export const INSTANT: SqlType = { kind: 'timestamp', withZone: true, precision: 3 }
export const DOCUMENT: SqlType = { kind: 'json', binary: true }
export const NATURAL_TYPES: Record<Scalar['js'], SqlType> = {
  string: TEXT,
  number: DECIMAL,
  bigint: BIGINT,
  boolean: BOOLEAN,
  date: INSTANT,
  data: DOCUMENT,
}

export function scalar(js: Scalar['js'], term: Term, type: SqlType = NATURAL_TYPES[js]): Scalar {
  return { kind: 'scalar', js, type, term, isNull: smt.FALSE, isUndefined: smt.FALSE }
}

/** The value of a computed term: a primitive if it is a constant. */
export function computed(js: 'string' | 'number' | 'bigint' | 'boolean', term: Term): Value {
  return smt.isConstant(term) ? primitiveOf(scalar(js, term), smt.valueOf(term)) : scalar(js, term)
}

export function isoText(microseconds: SqlValue): string {
  const date = new Date(Math.floor(numeric.toDouble(smt.asNumber(microseconds)) / 1000))
  return Number.isNaN(date.getTime()) ? 'Invalid Date' : date.toISOString()
}

/** The scalar where its term has this value. A date is in ISO 8601, and a document is its text. */
export function primitiveOf({ js, type, isIso }: Scalar, value: SqlValue): Primitive {
  if (typeof value !== 'object' && typeof value !== 'number') return value
  if (js === 'number') return numeric.toDouble(value)
  if (js === 'bigint') return numeric.toFraction(numeric.floor(value)).numerator
  if (js === 'date' || isIso) return isoText(value)
  const text = formatValue(value, type)
  return type.kind === 'timestamp' ? `${text.replace(' ', 'T')}${type.withZone ? '+00:00' : ''}` : text
}

export function numberTerm(value: number | bigint): Term | undefined {
  const exact = numeric.parse(String(value))
  return exact === undefined ? undefined : smt.constant(exact)
}

/** Undefined for what is no scalar, and for NaN and the infinities. */
export function asScalar(value: Value): Scalar | undefined {
  if (typeof value === 'string') return scalar('string', smt.constant(value))
  if (typeof value === 'boolean') return scalar('boolean', smt.constant(value))
  if (typeof value !== 'number' && typeof value !== 'bigint') return is(value, 'scalar') ? value : undefined
  const term = numberTerm(value)
  return term && scalar(typeof value === 'number' ? 'number' : 'bigint', term)
}

/** The name of a given value of which nothing says what it is. */
export function untypedName(value: Value): string | undefined {
  return is(value, 'object') && value.given?.shape.type === 'unknown' && !value.base ? value.given.name : undefined
}

/** If nothing says what the value is, its use does. */
export function expectType(path: Path, value: Value, js: Scalar['js'] | 'array' | 'object' | 'db'): void {
  const name = untypedName(value)
  if (name !== undefined) path.universe.learn(name, { type: js === 'data' ? 'object' : js })
}

export function isNullish(path: Path, value: Value): Term {
  if (isPrimitive(value)) return smt.constant(value === null || value === undefined)
  const given = value.kind === 'object' && value.given?.shape.guess ? value.given.name : undefined
  if (given !== undefined && !path.universe.usages.get(given)?.isTestedForNull)
    path.universe.learn(given, { isTestedForNull: true })
  if (value.kind !== 'scalar') return smt.FALSE
  if (value.given !== undefined && path.universe.reportable.has(smt.not(value.isNull)))
    path.universe.learn(value.given, { isTestedForNull: true })
  return smt.or(value.isNull, value.isUndefined)
}

/** The value with its nullness decided. What a constant scalar holds becomes a primitive. */
export function settled(path: Path, value: Value): Value {
  if (!is(value, 'scalar')) return value
  if (path.decide(value.isUndefined)) return undefined
  if (path.decide(value.isNull)) return null
  if (value.js === 'date') return Object.assign(value, { isNull: smt.FALSE, isUndefined: smt.FALSE })
  if (smt.isConstant(value.term) && value.js !== 'data') return primitiveOf(value, smt.valueOf(value.term))
  return { ...value, isNull: smt.FALSE, isUndefined: smt.FALSE }
}

/** The value as a primitive, by deciding among the few that it can be. Undefined if there are many. */
export function enumerated(path: Path, original: Value, range: number = 0): { value: Primitive } | undefined {
  const value = settled(path, original)
  if (isPrimitive(value)) return { value }
  if (value.kind !== 'scalar' || value.js === 'date' || value.js === 'data') return undefined
  if (value.js === 'boolean') return { value: path.decide(value.term) }
  let { term } = value
  while (term.operator === 'ite') {
    const [condition = smt.TRUE, then = term, otherwise = term] = term.args
    term = path.decide(condition) ? then : otherwise
  }
  const count =
    value.type.kind === 'enum' ? value.type.labels.length : term.low >= 0 && term.high < 64 ? term.high + 1 : range
  const candidates = smt.isConstant(term) ? [term] : Array.from({ length: count }, (_, index) => smt.constant(index))
  const found = candidates.find((candidate) => path.decide(smt.equal(term, candidate)))
  return found && { value: primitiveOf(value, smt.valueOf(found)) }
}

/** A function of JavaScript that the solver knows only by example. */
export function applied(
  name: string,
  result: SqlType,
  args: readonly Scalar[],
  compute: (...args: Primitive[]) => string | number | boolean,
): Term {
  const evaluate = (values: readonly SqlValue[]): SqlValue => {
    const value = compute(...args.map((argument, index) => primitiveOf(argument, values[index] ?? 0)))
    return typeof value === 'number' ? (numeric.parse(String(value)) ?? 0) : value
  }
  const signature = args.map(
    ({ js, type, isIso }) =>
      `${js} ${type.kind === 'enum' ? type.name : isNumberType(type) ? '' : type.kind}${isIso ? ' iso' : ''}`,
  )
  return smt.apply(
    { name: `${name}(${signature.join()}) in JavaScript`, sort: sortOf(result), evaluate },
    args.map(({ term }) => term),
  )
}

export function textTerm(value: Scalar): Term {
  const { type, term, js } = value
  if (js === 'date' || js === 'data') throw new Stuck(`makes a string of a ${js === 'date' ? 'Date' : 'document'}`)
  if (term.sort === 'text') return term
  const isWhole = isNumberType(type) && term.sort === 'int' && (js !== 'string' || type.kind === 'integer')
  if (isWhole || ['enum', 'uuid', 'date'].includes(type.kind))
    return encodeCast({ isNull: smt.FALSE, value: term }, isWhole ? BIGINT : type, TEXT).value
  return applied('String', TEXT, [value], String)
}

export function truthy(path: Path, value: Value): Term {
  if (isPrimitive(value)) return smt.constant(Boolean(value))
  const isThere = smt.not(isNullish(path, value))
  const untyped = untypedName(value)
  if (untyped !== undefined) return path.universe.flag(untyped, 'is truthy')
  if (value.kind !== 'scalar' || value.js === 'date') return isThere
  const { js, term, type } = value
  if (js === 'boolean') return smt.and(isThere, term)
  const falsy =
    js === 'data'
      ? type.kind === 'json'
        ? ['null', 'false', '0', '""']
        : []
      : js !== 'string'
        ? [0]
        : type.kind === 'text'
          ? ['']
          : []
  return smt.and(isThere, smt.not(smt.any(falsy.map((each) => smt.equal(term, smt.constant(each))))))
}

/** Two strings, which may be held as terms of other types. */
function sameText(left: Scalar, right: Scalar): Term {
  const [a, b] = [left.type, right.type]
  const isAlike =
    a.kind === 'enum' && b.kind === 'enum'
      ? a.name === b.name
      : a.kind === b.kind || (isNumberType(a) && isNumberType(b))
  if (isAlike) return left.isIso === right.isIso ? smt.equal(left.term, right.term) : smt.FALSE
  if (a.kind === 'text' && b.kind !== 'text') return sameText(right, left)
  if (b.kind !== 'text' || !smt.isConstant(right.term) || left.term.sort === 'text' || a.kind === 'timestamp')
    return smt.equal(textTerm(left), textTerm(right))
  const parsed = parseValue(smt.asText(right.term.value), a)
  return parsed !== undefined && formatValue(parsed, a) === right.term.value
    ? smt.equal(left.term, smt.constant(parsed))
    : smt.FALSE
}

/** Whether two scalars hold the same. Dates are compared by their instants. */
export function sameContents(left: Value, right: Value): Term {
  const isAbsent = (value: Value, absent: null | undefined): Term =>
    is(value, 'scalar')
      ? absent === null
        ? smt.and(value.isNull, smt.not(value.isUndefined))
        : value.isUndefined
      : smt.constant(value === absent)
  const bothAbsent = smt.any(
    [null, undefined].map((absent) => smt.and(isAbsent(left, absent), isAbsent(right, absent))),
  )
  const [a, b] = [asScalar(left), asScalar(right)]
  if (!a || !b) return smt.or(bothAbsent, smt.constant(Object.is(left, right)))
  const isPresent = smt.not(smt.any([a.isNull, a.isUndefined, b.isNull, b.isUndefined]))
  const asDocument = (value: Scalar): Term =>
    value.js === 'data'
      ? value.term
      : encodeCast(
          { isNull: smt.FALSE, value: value.js === 'string' ? textTerm(value) : value.term },
          value.js === 'string' ? TEXT : value.type,
          DOCUMENT,
        ).value
  const same =
    a.js === 'data' || b.js === 'data'
      ? smt.equal(asDocument(a), asDocument(b))
      : a.js !== b.js
        ? smt.FALSE
        : a.js === 'string'
          ? sameText(a, b)
          : smt.equal(a.term, b.term)
  return smt.or(bothAbsent, smt.and(isPresent, same))
}

/** `===` */
export function strictlyEqual(path: Path, left: Value, right: Value): Term {
  if (isPrimitive(left) && isPrimitive(right)) return smt.constant(left === right)
  if (left === right) return smt.TRUE
  for (const [one, other] of [
    [left, right],
    [right, left],
  ]) {
    if (other === null || other === undefined) isNullish(path, one)
    const js = asScalar(other)?.js ?? (untypedName(other) === undefined ? undefined : 'string')
    if (js) expectType(path, one, js)
    // A string that is compared with a uuid is one, or else it equals none.
    if (is(one, 'scalar') && is(other, 'scalar') && other.js === 'string' && other.type.kind === 'uuid')
      adoptType(path, one, other.type)
  }
  if (is(left, 'scalar') && is(right, 'scalar') && left.js === 'date')
    return sameContents(left, { ...right, js: 'boolean' })
  return sameContents(left, right)
}

/** Lets a given string range over the values of the column that it meets. */
export function adoptType(path: Path, value: Scalar, type: SqlType): void {
  const isOpen = value.js === 'string' && value.type.kind === 'text' && value.term.operator === 'variable'
  if (isOpen && value.given !== undefined) path.universe.learn(value.given, { sqlType: type })
}

/** `Number(value)`. A date counts in milliseconds. */
export function toNumber(path: Path, original: Value): number | Term {
  expectType(path, original, 'number')
  const value = settled(path, original)
  if (isPrimitive(value)) return Number(value)
  if (value.kind !== 'scalar' || value.js === 'data') throw new Stuck('makes a number of an object')
  if (value.js === 'date') return smt.scale(numeric.fraction(1n, 1000n), value.term)
  if (value.js === 'boolean') return smt.ite(value.term, smt.ONE, smt.ZERO)
  if (isNumberType(value.type)) return value.term
  if (path.decide(applied('isNaN', BOOLEAN, [value], (text) => !Number.isFinite(Number(text))))) return NaN
  return applied('Number', DECIMAL, [value], Number)
}

/** A number as a term, or undefined for NaN and the infinities. */
export function finite(number: number | Term): Term | undefined {
  return typeof number === 'number' ? numberTerm(number) : number
}

export function numberValue(number: number | Term): Value {
  return typeof number === 'number' ? number : computed('number', number)
}

/** `String(value)` */
export function toText(path: Path, original: Value): Term {
  expectType(path, original, 'string')
  const value = settled(path, original)
  if (isPrimitive(value)) return smt.constant(String(value))
  if (value.kind === 'scalar') return value.js === 'date' ? applied('Date', TEXT, [value], String) : textTerm(value)
  if (value.kind === 'array') return joined(path, value.items, smt.constant(','))
  if (value.kind === 'object' && value.base)
    return toText(path, value.entries.find(({ key }) => key === 'message')?.value)
  throw new Stuck('makes a string of an object')
}

export function joined(path: Path, items: readonly Value[], separator: Term): Term {
  const texts = items.map((item) => (path.decide(isNullish(path, item)) ? smt.EMPTY_TEXT : toText(path, item)))
  return smt.concat(texts.flatMap((text, index) => (index > 0 ? [separator, text] : [text])))
}

/** The number that a constant term holds. */
export function constantNumber({ value }: Term): number | undefined {
  return isNumeric(value) ? numeric.toDouble(value) : undefined
}
