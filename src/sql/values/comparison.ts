import { and, compare, constant, isNull, not, or, same } from '../../core/algebra/build.js'
import { zip } from '../../core/algebra/lists.js'
import type { ComparisonOperator, Expression } from '../../core/algebra/operators.js'
import { BOOLEAN } from '../../core/algebra/type.js'
import { invalid } from '../../core/problem.js'
import type { Coercion } from '../dialects/rules.js'
import { opaque, RECORD, settle, type Operand } from './operand.js'

export const COMPARISONS: readonly ComparisonOperator[] = ['=', '<>', '<', '<=', '>', '>=']

/** The fields of two rows side by side, or `undefined` unless both are rows. */
function pairsOf(left: Operand, right: Operand): [Operand, Operand][] | undefined {
  if (left.kind !== 'row' || right.kind !== 'row') return undefined
  if (left.fields.length !== right.fields.length) throw invalid('the rows that are compared differ in length')
  return zip(left.fields, right.fields).map(([a, b]) => [a.value, b.value])
}

/** Rows of tables are single values, in which NULLs are equal. Only written-out rows compare field by field. */
function isWrittenRow(operand: Operand): boolean {
  return operand.kind === 'row' && operand.type !== RECORD
}

export function comparison(
  coercion: Coercion,
  operator: ComparisonOperator,
  left: Operand,
  right: Operand,
  listed?: boolean,
): Expression {
  if (left.kind === 'null' || right.kind === 'null') return constant(null, BOOLEAN)
  const pairs = isWrittenRow(left) && isWrittenRow(right) ? pairsOf(left, right) : undefined
  if (pairs) return compareRows(coercion, operator, pairs)
  const equality = operator === '=' || operator === '<>'
  const [a, b] = coercion.comparable(left, right, equality ? 'equality' : 'order', listed)
  if (equality || !['json', 'array', 'other'].includes(a.type.kind)) return compare(operator, a, b)
  const less = opaque('<', operator === '<' || operator === '>=' ? [a, b] : [b, a], BOOLEAN, 'strict')
  return operator.endsWith('=') ? not(less) : less
}

function compareRows(
  coercion: Coercion,
  operator: ComparisonOperator,
  pairs: readonly [Operand, Operand][],
): Expression {
  const all = (): Expression[] => pairs.map(([a, b]) => comparison(coercion, operator, a, b))
  if (operator === '=') return and(...all())
  if (operator === '<>') return or(...all())
  const [first, ...rest] = pairs
  if (!first || rest.length === 0) return and(...all())
  const strictly = comparison(coercion, operator.startsWith('<') ? '<' : '>', ...first)
  return or(strictly, and(comparison(coercion, '=', ...first), compareRows(coercion, operator, rest)))
}

/** IS NOT DISTINCT FROM */
export function sameness(coercion: Coercion, left: Operand, right: Operand): Expression {
  const pairs = pairsOf(left, right)
  if (pairs) return and(...pairs.map(([a, b]) => sameness(coercion, a, b)))
  if (left.kind === 'null' || right.kind === 'null') return isNull(settle(left.kind === 'null' ? right : left))
  return same(...coercion.comparable(left, right, 'equality'))
}

/** IS NULL and IS NOT NULL, which on a row hold only if they hold of every field. */
export function nullTest(operand: Operand, negated: boolean): Expression {
  const values = operand.kind === 'row' ? operand.fields.map(({ value }) => settle(value)) : [settle(operand)]
  return and(
    ...values.map((value) => {
      if (value.type === RECORD) return opaque(negated ? 'is not null' : 'is null', [value], BOOLEAN, 'never')
      return negated ? not(isNull(value)) : isNull(value)
    }),
  )
}
