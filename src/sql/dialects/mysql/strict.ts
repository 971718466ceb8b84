// In a write, strict mode makes errors of what is only a warning in a query.
import { cast } from '../../../core/algebra/build.js'
import * as numeric from '../../../core/algebra/numeric.js'
import { DOUBLE, isNumberType } from '../../../core/algebra/type.js'
import { knownText, settle, type Operand } from '../../values/operand.js'
import type { Coercion, Functions, ScalarFunction, WriteRules } from '../rules.js'
import { COERCION } from './coercion.js'
import { divisions } from './numbers.js'

/**
 * In strict mode, text that is used as a number must be a number throughout. Other text may raise an error, unless the
 * engine only looks it up in an index.
 */
function wholly(operand: Operand): Operand {
  if (operand.type.kind !== 'text' || operand.kind === 'null' || operand.kind === 'argument') return operand
  return numeric.parse(knownText(operand) ?? '') === undefined ? cast(settle(operand), DOUBLE) : operand
}

function isNumber({ type, kind }: Operand): boolean {
  return kind !== 'argument' && (isNumberType(type) || type.kind === 'boolean')
}

export function strictRules(functions: Functions<ScalarFunction>, comparable: Coercion['comparable']): WriteRules {
  const arithmetic = (table: Functions<ScalarFunction>): Functions<ScalarFunction> =>
    Object.fromEntries(
      Object.entries(table).map(([key, apply]): [string, ScalarFunction] => [
        key,
        /^([-+*/%]|div|mod)\/2$/.test(key)
          ? (a, b) => (a.kind === 'span' || b.kind === 'span' ? apply(a, b) : apply(wholly(a), wholly(b)))
          : apply,
      ]),
    )
  return {
    functions: arithmetic({ ...functions, ...divisions('error') }),
    condition: (operand) => COERCION.condition(wholly(operand)),
    comparable: (left, right, use, listed) =>
      comparable(isNumber(right) ? wholly(left) : left, isNumber(left) ? wholly(right) : right, use, listed),
  }
}
