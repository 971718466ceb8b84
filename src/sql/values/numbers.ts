// Arithmetic that the dialects share. Constants are folded, so that `-1` or `2 * 3` can stand where a constant must.
import { call, cast, compare, constant, ifElse, integer, or } from '../../core/algebra/build.js'
import * as numeric from '../../core/algebra/numeric.js'
import type { Numeric } from '../../core/algebra/numeric.js'
import type { Expression } from '../../core/algebra/operators.js'
import { BIGINT, isNumeric, type SqlType } from '../../core/algebra/type.js'
import { invalid } from '../../core/problem.js'
import { fail } from './operand.js'
import { scaleOf } from './traits.js'

export const ZERO = integer(0)
export const ONE = integer(1)

export function knownNumber(expression: Expression): Numeric | undefined {
  return expression.kind === 'constant' && isNumeric(expression.value) ? expression.value : undefined
}

/** The number that a literal spells, and how many decimal places it has. */
export function readNumber(text: string): { value: Numeric; scale: number } {
  const hex = /^(-?)(0x[\da-f]+)$/i.exec(text)
  const value = hex ? numeric.fraction(BigInt(hex[2] ?? 0) * (hex[1] ? -1n : 1n)) : numeric.parse(text)
  if (value === undefined) throw invalid(`${text} is not a number`)
  const [, decimals = '', exponent = '0'] = hex ? [] : (/(?:\.(\d*))?(?:e(.*))?$/i.exec(text) ?? [])
  return { value, scale: Math.max(0, decimals.length - Number(exponent)) }
}

/** The number that text starts with, as MySQL and SQLite read it: 0 if there is none. */
export function leadingNumber(text: string): Numeric {
  return numeric.parse(/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2}(?!\d))?/i.exec(text)?.[0] ?? '0') ?? 0
}

export function fitsInteger(value: Numeric, bits: number, unsigned: boolean = false): boolean {
  const [low, high] = integerRange(bits, unsigned)
  return numeric.compare(value, low) >= 0 && numeric.compare(value, high) <= 0
}

function integerRange(bits: number, unsigned: boolean): [Numeric, Numeric] {
  const size = 1n << BigInt(unsigned ? bits : bits - 1)
  return [unsigned ? 0 : numeric.fraction(-size), numeric.fraction(size - 1n)]
}

/** The same value under another type. */
export function retype(value: Expression, type: SqlType): Expression {
  return value.kind === 'constant' ? constant(value.value, type) : cast(value, type)
}

export function toInteger(condition: Expression, type: SqlType): Expression {
  if (condition.kind !== 'constant') return cast(condition, type)
  return constant(condition.value === null ? null : Number(condition.value), type)
}

export function toFloat(value: Expression, type: SqlType): Expression {
  const bits = type.kind === 'float' ? type.bits : 64
  const known = knownNumber(value)
  if (known !== undefined) {
    const double = bits === 32 ? Math.fround(numeric.toDouble(known)) : numeric.toDouble(known)
    return Number.isFinite(double) ? constant(numeric.fromDouble(double), type) : fail('value out of range', type)
  }
  const from = value.type
  if (from.kind === 'float' && from.bits === bits) return value
  const exact = (from.kind === 'float' && from.bits < bits) || (from.kind === 'integer' && from.bits <= bits / 2)
  return exact ? cast(value, type) : call('nearestFloat', [value], type)
}

const FOLDS = { add: numeric.add, subtract: numeric.subtract, multiply: numeric.multiply, divide: numeric.divide }

/** The exact result, which is rounded only if `type` is a float. */
export function arithmetic(name: keyof typeof FOLDS, left: Expression, right: Expression, type: SqlType): Expression {
  const exactType: SqlType = type.kind === 'float' ? { kind: 'decimal' } : type
  const [a, b] = [knownNumber(left), knownNumber(right)]
  const exact =
    a !== undefined && b !== undefined ? constant(FOLDS[name](a, b), exactType) : call(name, [left, right], exactType)
  return type.kind === 'float' ? toFloat(exact, type) : exact
}

export function plus(left: Expression, right: Expression | number, type: SqlType = BIGINT): Expression {
  return arithmetic('add', left, typeof right === 'number' ? integer(right) : right, type)
}

export function minus(left: Expression, right: Expression | number, type: SqlType = BIGINT): Expression {
  return arithmetic('subtract', left, typeof right === 'number' ? integer(right) : right, type)
}

export function times(left: Expression, right: Expression | number, type: SqlType = BIGINT): Expression {
  return arithmetic('multiply', left, typeof right === 'number' ? integer(right) : right, type)
}

/** Cut towards zero. */
export function quotient(left: Expression, right: number, type: SqlType = BIGINT): Expression {
  return call('quotient', [left, integer(right)], type)
}

/** What is left above the nearest lower multiple of `unit`: never negative. */
export function modulo(value: Expression, unit: number, type: SqlType = BIGINT): Expression {
  const whole = call('floor', [call('divide', [value, integer(unit)], { kind: 'decimal' })], BIGINT)
  return minus(value, times(whole, unit), type)
}

/** Exact on floats too. */
export function negate(value: Expression, type: SqlType): Expression {
  const known = knownNumber(value)
  return known === undefined ? call('subtract', [ZERO, value], type) : constant(numeric.negate(known), type)
}

export function absolute(value: Expression, type: SqlType): Expression {
  return ifElse(compare('<', value, ZERO), negate(value, type), value, type)
}

export function sign(value: Expression, type: SqlType): Expression {
  return minus(cast(compare('>', value, ZERO), BIGINT), cast(compare('<', value, ZERO), BIGINT), type)
}

export function floor(value: Expression, type: SqlType): Expression {
  return scaleOf(value.type) === 0 ? retype(value, type) : call('floor', [value], type)
}

export function ceiling(value: Expression, type: SqlType): Expression {
  return scaleOf(value.type) === 0 ? retype(value, type) : negate(floor(negate(value, value.type), type), type)
}

const ROUNDINGS = { round: 'halfAwayFromZero', roundHalfEven: 'halfEven', truncate: 'towardZero' } as const

export function rounded(name: keyof typeof ROUNDINGS, value: Expression, places: number, type: SqlType): Expression {
  const known = knownNumber(value)
  if (known !== undefined) return constant(numeric.round(known, places, ROUNDINGS[name]), type)
  return value.type.kind === 'integer' && places >= 0 ? cast(value, type) : call(name, [value, integer(places)], type)
}

/** `result`, or `otherwise` where the divisor is zero. */
export function unlessZero(divisor: Expression, result: Expression, otherwise: Expression): Expression {
  const known = knownNumber(divisor)
  if (known !== undefined) return known === 0 ? otherwise : result
  return ifElse(compare('=', divisor, ZERO), otherwise, result)
}

/** Raises an error where the value, already rounded, is too large for the type. */
export function withinRange(value: Expression, from: SqlType, type: SqlType): Expression {
  const limits = limitsOf(type)
  const own = limitsOf(from)
  if (!limits || (own && numeric.compare(own[0], limits[0]) >= 0 && numeric.compare(own[1], limits[1]) <= 0))
    return value
  const known = knownNumber(value)
  const error = fail('value out of range', type)
  if (known !== undefined)
    return numeric.compare(known, limits[0]) < 0 || numeric.compare(known, limits[1]) > 0 ? error : value
  const bound = (limit: Numeric): Expression => constant(limit, type)
  return ifElse(or(compare('<', value, bound(limits[0])), compare('>', value, bound(limits[1]))), error, value, type)
}

function limitsOf(type: SqlType): [Numeric, Numeric] | undefined {
  if (type.kind === 'integer') return integerRange(type.bits, type.unsigned ?? false)
  if (type.kind !== 'decimal' || type.precision === undefined) return undefined
  const scale = type.scale ?? 0
  const high = numeric.subtract(numeric.powerOfTen(type.precision - scale), numeric.powerOfTen(-scale))
  return [numeric.negate(high), high]
}
