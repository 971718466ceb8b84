import { and, call, compare, ifElse, isNull, not, or } from '../../../core/algebra/build.js'
import { zip } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { DECIMAL, DOUBLE, INTEGER, isNumberType, type SqlType } from '../../../core/algebra/type.js'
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
  ZERO,
} from '../../values/numbers.js'
import { fail, isUnknown, isUntyped, knownInteger, opaque, settle, type Operand } from '../../values/operand.js'
import { scaleOf, unconstrained, withoutTraits } from '../../values/traits.js'
import { each, type Functions, type ScalarFunction } from '../rules.js'
import { adopt, COERCION } from './coercion.js'

const { coerce, commonType } = COERCION

/** Both operands in the type that an arithmetic operator gives them, if they are numbers. */
function numbers(left: Operand, right: Operand): [Expression, Expression, SqlType] | undefined {
  const typed = [left, right].filter((operand) => !isUntyped(operand)).map(({ type }) => type)
  if (!typed.some(isNumberType) || !typed.every((type) => isNumberType(type) || isUnknown(type))) return undefined
  // An unknown function may return an integer or not, which decides what `/` does.
  if (typed.some(isUnknown)) return undefined
  const [a, b] = [settle(adopt(left, right.type)), settle(adopt(right, left.type))]
  const common = unconstrained(commonType([a, b]))
  if (common.kind !== 'float') return [a, b, common]
  const type = a.type.kind === b.type.kind ? common : DOUBLE
  return [toFloat(a, type), toFloat(b, type), type]
}

function withScale(type: SqlType, a: Expression, b: Expression, combine: (a: number, b: number) => number): SqlType {
  const [left, right] = [scaleOf(a.type), scaleOf(b.type)]
  return type.kind === 'decimal' && left !== undefined && right !== undefined
    ? { kind: 'decimal', scale: combine(left, right) }
    : type
}

export function exactOperator(
  name: 'add' | 'subtract' | 'multiply',
  left: Operand,
  right: Operand,
): Expression | undefined {
  const found = numbers(left, right)
  if (!found) return undefined
  const [a, b, type] = found
  return arithmetic(name, a, b, withScale(type, a, b, name === 'multiply' ? (x, y) => x + y : Math.max))
}

/** A NULL dividend gives NULL before the divisor is looked at. */
function failingOnZero(dividend: Expression, divisor: Expression, result: Expression): Expression {
  const known = knownNumber(divisor)
  if (known !== undefined && known !== 0) return result
  return ifElse(and(compare('=', divisor, ZERO), not(isNull(dividend))), fail('division by zero', result.type), result)
}

export function divide(left: Operand, right: Operand): Expression | undefined {
  const found = numbers(left, right)
  if (!found) return undefined
  const [a, b, type] = found
  const name = type.kind === 'integer' ? 'quotient' : 'roundedQuotient'
  return failingOnZero(a, b, type.kind === 'float' ? arithmetic('divide', a, b, type) : call(name, [a, b], type))
}

function wholeDivision(name: 'quotient' | 'remainder'): ScalarFunction {
  return (left, right) => {
    const found = numbers(left, right)
    if (!found || found[2].kind === 'float') return undefined
    const [a, b, type] = found
    const result: SqlType = name === 'quotient' ? { kind: 'decimal', scale: 0 } : withScale(type, a, b, Math.max)
    return failingOnZero(a, b, call(name, [a, b], result))
  }
}

function keepingType(apply: (value: Expression, type: SqlType) => Expression): ScalarFunction {
  return (operand) => {
    const value = settle(adopt(operand, DOUBLE))
    if (!isNumberType(value.type)) return undefined
    return apply(
      value,
      value.type.kind === 'decimal' ? { kind: 'decimal', scale: value.type.scale } : withoutTraits(value.type),
    )
  }
}

/** These exist for decimals and doubles only, and an integer is taken as a double. */
function toWhole(apply: (value: Expression, type: SqlType) => Expression): ScalarFunction {
  return keepingType((value, type) =>
    type.kind === 'decimal'
      ? apply(value, { kind: 'decimal', scale: 0 })
      : apply(type.kind === 'integer' ? value : toFloat(value, DOUBLE), DOUBLE),
  )
}

function toPlaces(name: 'round' | 'truncate'): ScalarFunction {
  return (operand, given) => {
    const [value, count] = [coerce(operand, DECIMAL), coerce(given, INTEGER)]
    const places = knownInteger(count)
    if (places === undefined || Math.abs(places) > 100) return opaque(name, [value, count], DECIMAL, 'strict')
    return rounded(name, value, places, { kind: 'decimal', scale: Math.max(places, 0) })
  }
}

/**
 * A function whose value is not modelled. It raises an error on an operand that is `<` or `<=` zero, as `refuses` says.
 */
function inexact(name: string, refuses?: '<' | '<='): ScalarFunction {
  return (...operands) => {
    const kinds = operands.map(({ type }) => type.kind)
    const type = kinds.includes('decimal') && !kinds.includes('float') ? DECIMAL : DOUBLE
    const values = operands.map((operand) => coerce(operand, type))
    const result = opaque(name, values, type, 'strict')
    if (!refuses) return result
    // The sign is read before the conversion, which keeps it.
    const signed = zip(operands, values).map(([operand, value]) =>
      isNumberType(operand.type) ? settle(operand) : value,
    )
    const refused = and(
      or(...signed.map((value) => compare(refuses, value, ZERO))),
      ...signed.map((value) => not(isNull(value))),
    )
    return ifElse(refused, fail(`${name}() of a number out of its range`, type), result)
  }
}

export const remainder: ScalarFunction = wholeDivision('remainder')

export const NUMBER_FUNCTIONS: Functions<ScalarFunction> = {
  'mod/2': remainder,
  'div/2': wholeDivision('quotient'),
  '+/1': keepingType((value) => value),
  ...each('abs/1 @/1', keepingType(absolute)),
  'sign/1': toWhole(sign),
  'floor/1': toWhole(floor),
  ...each('ceil/1 ceiling/1', toWhole(ceiling)),
  'round/1': toWhole((value, type) => rounded(type.kind === 'float' ? 'roundHalfEven' : 'round', value, 0, type)),
  'trunc/1': toWhole((value, type) => rounded('truncate', value, 0, type)),
  'round/2': toPlaces('round'),
  'trunc/2': toPlaces('truncate'),
  ...each('power/2 pow/2 ^/2', inexact('power')),
  ...each('log/1 log/2 log10/1', inexact('log', '<=')),
  'sqrt/1': inexact('sqrt', '<'),
  'exp/1': inexact('exp'),
  'ln/1': inexact('ln', '<='),
}

export const negative: ScalarFunction = keepingType(negate)
