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
  const fits = numeric ? isNumberType(type) : hostType !== 'boolean' && type.kind !== 'enum'
  if (!fits) return operand.placeholder.as(operand.type)
  return operand.placeholder.as(type.kind === 'integer' || type.kind === 'boolean' ? BIGINT : unconstrained(type))
}
