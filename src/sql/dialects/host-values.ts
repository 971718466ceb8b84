// MySQL and SQLite get each argument with the type of its JavaScript value.
import { BIGINT, BOOLEAN, DOUBLE, isNumberType, type SqlType } from '../../core/algebra/type.js'
import type { Operand } from '../values/operand.js'
import { unconstrained } from '../values/traits.js'
import type { Coercion } from './rules.js'

export function hostTypes(text: SqlType, date: SqlType): Coercion['hostTypes'] {
  return { string: text, number: DOUBLE, bigint: BIGINT, boolean: BOOLEAN, date, object: text, unknown: text }
}

/**
 * Gives an argument the type of the value beside it, if its JavaScript value can be of that type. Any other operand is
 * left as it is.
 */
export function withTypeOfOther(operand: Operand, type: SqlType): Operand {
  if (operand.kind !== 'argument') return operand
  const { hostType } = operand.placeholder
  const numeric = hostType === 'number' || hostType === 'bigint'
  // A Date is sent with its time of day.
  const losesTime = hostType === 'date' && type.kind === 'date'
  const fits = numeric ? isNumberType(type) : hostType !== 'boolean' && type.kind !== 'enum' && !losesTime
  if (!fits) return operand.placeholder.as(operand.type)
  return operand.placeholder.as(type.kind === 'integer' || type.kind === 'boolean' ? BIGINT : unconstrained(type))
}

/** Whether the operand is a JavaScript number, which SQLite's drivers send as a REAL even if it is whole. */
export function isBoundNumber(operand: Operand): boolean {
  return operand.kind === 'argument' && operand.placeholder.hostType === 'number' && !operand.placeholder.array
}

/** For the places in SQLite where 2 and 2.0 differ: a bound number as the float that it is. */
export function withBoundAsFloat(operand: Operand): Operand {
  return operand.kind === 'argument' && isBoundNumber(operand) ? operand.placeholder.as(DOUBLE) : operand
}
