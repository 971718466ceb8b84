import { call, compare, constant, ifElse, isNull } from '../../../core/algebra/build.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, DECIMAL, DOUBLE, type SqlType } from '../../../core/algebra/type.js'
import {
  absolute,
  arithmetic,
  ceiling,
  floor,
  knownNumber,
  negate,
  rounded,
  sign,
  toFloat,
  unlessZero,
  ZERO,
} from '../../values/numbers.js'
import { fail, knownInteger, knownText, opaque, type Operand } from '../../values/operand.js'
import { traitsOf } from '../../values/traits.js'
import { each, type Functions, type ScalarFunction } from '../rules.js'
import { arithmeticOperands } from '../loose-typing.js'
import { isUnsigned, toNumber, toWholeNumber, UNSIGNED } from './conversions.js'
import { decimalQuotient, decimalType, DIVISION_PLACES, heldPlaces, roundDecimal, shownPlaces } from './decimals.js'
import { floatType, widenedType } from './sizes.js'

/** The operands as numbers, and the type of their result if it is a float. */
function numbers(left: Operand, right: Operand): [Expression, Expression, SqlType | undefined] {
  const [a, b] = arithmeticOperands(toNumber, left, right)
  if (a.type.kind !== 'float' && b.type.kind !== 'float') return [a, b, undefined]
  return [toFloat(a, DOUBLE), toFloat(b, DOUBLE), floatType([a.type, b.type])]
}

function resultType(
  { type: a }: Expression,
  { type: b }: Expression,
  combine: (a: number, b: number) => number,
): SqlType {
  if (a.kind === 'float') return DOUBLE
  if (a.kind === 'integer' && b.kind === 'integer') return BIGINT
  return decimalType(combine(shownPlaces(a), shownPlaces(b)), combine(heldPlaces(a), heldPlaces(b)))
}

function mayBeNegative(value: Expression): boolean {
  return !isUnsigned(value.type) && numeric.compare(knownNumber(value) ?? -1, 0) < 0
}

/** An integer that is computed from an unsigned one is unsigned too, and raises an error where it would be negative. */
function withSignOf(operands: readonly Expression[], result: Expression, subtracts: boolean = false): Expression {
  if (result.type.kind !== 'integer' || !operands.some(({ type }) => isUnsigned(type))) return result
  const unsigned = { ...result, type: UNSIGNED }
  if (!subtracts && !operands.some(mayBeNegative)) return unsigned
  return ifElse(compare('<', result, ZERO), fail('unsigned value out of range', UNSIGNED), unsigned)
}

export function exactOperator(name: 'add' | 'subtract' | 'multiply', left: Operand, right: Operand): Expression {
  const [a, b, float] = numbers(left, right)
  const type = float ?? resultType(a, b, name === 'multiply' ? (x, y) => x + y : Math.max)
  return withSignOf([a, b], arithmetic(name, a, b, type), name === 'subtract')
}

export function quotientOf(a: Expression, b: Expression): Expression {
  return a.type.kind === 'float' ? arithmetic('divide', a, b, DOUBLE) : decimalQuotient(a, b)
}

/** A zero divisor gives NULL, except where strict mode makes it an error. */
export function divisions(zero: 'null' | 'error'): Functions<ScalarFunction> {
  const dividing =
    (apply: (a: Expression, b: Expression) => Expression): ScalarFunction =>
    (left, right) => {
      const [a, b] = numbers(left, right)
      const result = apply(a, b)
      const nothing = constant(null, result.type)
      return unlessZero(
        b,
        result,
        zero === 'null' ? nothing : ifElse(isNull(a), nothing, fail('division by zero', result.type)),
      )
    }
  return {
    '//2': (left, right) =>
      dividing((a, b) => {
        const value = quotientOf(a, b)
        if (![left, right].some(({ type }) => traitsOf(type).places !== undefined)) return value
        return { ...value, type: floatType([left.type, right.type], DIVISION_PLACES) }
      })(left, right),
    'div/2': dividing((a, b) =>
      a.type.kind === 'float'
        ? opaque('div', [a, b], BIGINT, 'strict')
        : withSignOf([a, b], call('quotient', [a, b], BIGINT)),
    ),
    ...each(
      '%/2 mod/2',
      dividing((a, b) => withSignOf([a], call('remainder', [a, b], resultType(a, b, Math.max)))),
    ),
  }
}

function ownType({ type }: Expression): SqlType {
  return type.kind === 'float'
    ? widenedType([type])
    : type.kind === 'integer'
      ? BIGINT
      : decimalType(shownPlaces(type), heldPlaces(type))
}

/** ABS, FLOOR and CEIL leave an unsigned integer as it is. */
function unlessUnsigned(apply: ScalarFunction): ScalarFunction {
  return (operand) => (isUnsigned(operand.type) ? toNumber(operand) : apply(operand))
}

function unary(apply: (value: Expression, type: SqlType) => Expression, whole: boolean = false): ScalarFunction {
  return (operand) => {
    const value = toNumber(operand)
    return apply(value, whole && value.type.kind !== 'float' ? BIGINT : ownType(value))
  }
}

function toPlaces(name: 'round' | 'truncate'): ScalarFunction {
  return (operand, given?: Operand) => {
    const value = toNumber(operand)
    const places = given ? knownInteger(toWholeNumber(given)) : 0
    if (places === undefined || Math.abs(places) > 30)
      return opaque(name, given ? [value, given] : [value], ownType(value), 'strict')
    if (value.type.kind === 'integer')
      return places >= 0 ? value : withSignOf([value], rounded(name, value, places, BIGINT))
    if (value.type.kind === 'decimal')
      return name === 'round'
        ? roundDecimal(value, places)
        : rounded(name, value, places, decimalType(Math.max(places, 0)))
    const mode = name === 'round' ? 'roundHalfEven' : name
    if (places === 0) return rounded(mode, value, 0, DOUBLE)
    const factor = constant(numeric.powerOfTen(Math.abs(places)), DECIMAL)
    const [there, back] = places > 0 ? (['multiply', 'divide'] as const) : (['divide', 'multiply'] as const)
    return arithmetic(back, rounded(mode, arithmetic(there, value, factor, DOUBLE), 0, DOUBLE), factor, DOUBLE)
  }
}

const power: ScalarFunction = (base, exponent) => {
  const value = toFloat(toNumber(base), DOUBLE)
  const square = knownText(exponent) === undefined && knownInteger(toNumber(exponent)) === 2
  return square
    ? arithmetic('multiply', value, value, DOUBLE)
    : opaque('power', [value, toFloat(toNumber(exponent), DOUBLE)], DOUBLE, 'strict')
}

export const NUMBER_FUNCTIONS: Functions<ScalarFunction> = {
  '*/2': (left, right) => exactOperator('multiply', left, right),
  ...divisions('null'),
  '+/1': (operand) => operand,
  '-/1': unary(negate),
  'abs/1': unlessUnsigned(unary(absolute)),
  'sign/1': unary((value) => sign(value, BIGINT)),
  'floor/1': unlessUnsigned(unary(floor, true)),
  ...each('ceil/1 ceiling/1', unlessUnsigned(unary(ceiling, true))),
  ...each('round/1 round/2', toPlaces('round')),
  'truncate/2': toPlaces('truncate'),
  ...each('pow/2 power/2', power),
}
