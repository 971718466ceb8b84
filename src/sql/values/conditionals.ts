// The functions that choose among their operands.
import { and, caseOf, constant, ifElse, isNull, not, or } from '../../core/algebra/build.js'
import type { Expression } from '../../core/algebra/operators.js'
import { invalid } from '../../core/problem.js'
import type { Coercion } from '../dialects/rules.js'
import { comparison } from './comparison.js'
import { retype } from './numbers.js'
import { isUntyped, settle, type Operand } from './operand.js'

export function unify(coercion: Coercion, operands: readonly Operand[]): { values: Expression[]; last: Expression } {
  const type = coercion.commonType(operands)
  const values = operands.map((operand) => coercion.coerce(operand, type))
  const last = values.pop()
  if (!last) throw invalid('an operand is missing')
  return { values, last: values.length === 0 && last.type !== type ? retype(last, type) : last }
}

/** `results` has one more than `conditions`, for when none holds. */
export function choose(coercion: Coercion, conditions: readonly Expression[], results: readonly Operand[]): Expression {
  const { values, last } = unify(coercion, results)
  const branches = conditions.flatMap((when, index) => values.slice(index, index + 1).map((then) => ({ when, then })))
  return caseOf(branches, last, coercion.commonType(results))
}

export function coalesce(coercion: Coercion, operands: readonly Operand[]): Expression {
  const { values, last } = unify(coercion, operands)
  const branches = values.map((value) => ({ when: not(isNull(value)), then: value }))
  return caseOf(branches, last, coercion.commonType(operands))
}

export function nullIf(coercion: Coercion, value: Operand, other: Operand): Expression {
  const kept = isUntyped(value) ? coercion.coerce(value, coercion.commonType([value, other])) : settle(value)
  const type = coercion.commonType([kept])
  return ifElse(comparison(coercion, '=', kept, other), constant(null, type), coercion.coerce(kept, type), type)
}

/** GREATEST with `>=`, LEAST with `<=`. */
export function extreme(
  coercion: Coercion,
  operator: '<=' | '>=',
  nulls: 'skipped' | 'win',
  operands: readonly Operand[],
): Expression {
  const type = coercion.commonType(operands)
  const { values, last } = unify(coercion, operands)
  return [...values, last].reduce((best, next) => {
    const better = comparison(coercion, operator, best, next, true)
    const keep = nulls === 'skipped' ? or(isNull(next), better) : or(isNull(best), and(not(isNull(next)), better))
    return ifElse(keep, best, next, type)
  })
}
