// What MySQL and SQLite share: they convert a value to whatever its place asks for, where PostgreSQL refuses it.
import { compare, constant } from '../../core/algebra/build.js'
import type { Expression } from '../../core/algebra/operators.js'
import { BIGINT, BOOLEAN, isNumberType } from '../../core/algebra/type.js'
import { leadingNumber, ZERO } from '../values/numbers.js'
import { isUntyped, settle, type Operand } from '../values/operand.js'
import { withTypeOfOther } from './host-values.js'
import type { Coercion } from './rules.js'

/** The dialect's way to read any value as a number. */
type ToNumber = (operand: Operand) => Expression

/** Any value can be a condition: it is true when it reads as a number other than 0. */
export function nonZeroIsTrue(toNumber: ToNumber): Coercion['condition'] {
  return (operand) => {
    if (operand.kind === 'null') return constant(null, BOOLEAN)
    return operand.type.kind === 'boolean' ? settle(operand) : compare('<>', toNumber(operand), ZERO)
  }
}

/** The operands of an arithmetic operator as numbers. An argument takes the number type of the other operand. */
export function arithmeticOperands(toNumber: ToNumber, left: Operand, right: Operand): [Expression, Expression] {
  const beside = (operand: Operand, other: Operand): Expression =>
    toNumber(isNumberType(other.type) && !isUntyped(other) ? withTypeOfOther(operand, other.type) : operand)
  return [beside(left, right), beside(right, left)]
}

/** The integer that the text starts with, or 0 if there is none. */
export function leadingInteger(text: string): Expression {
  return constant(leadingNumber(/^\s*[+-]?\d*/.exec(text)?.[0] ?? ''), BIGINT)
}
