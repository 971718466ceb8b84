import { at } from '../../../core/algebra/lists.js'
import type { ComparisonOperator, Expression, ExpressionOf } from '../../../core/algebra/operators.js'
import type { SqlType, SqlValue } from '../../../core/algebra/type.js'
import { canonicalJson } from '../../../core/algebra/value-text.js'
import { typeKey } from '../../../core/algebra/type-compatibility.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term, TRUE } from '../../smt/index.js'
import { encodeCast } from './cast.js'
import {
  type EncodedCell,
  cellOf,
  chooseCell,
  conditionCell,
  constantCell,
  failureOf,
  failureOfAll,
  identical,
  isFalse,
  isTrue,
  keyLess,
  keyOf,
  mayFail,
  nullCell,
  surelyFails,
  withFailure,
} from './cell.js'
import { type EncodeContext, lookUp, type RowScope } from '../context.js'
import { encodeCall } from './primitives.js'
import { encodeSubquery } from './subquery.js'
import { nullAwareArguments, unknownCondition, unknownValue } from './unknown-function.js'

/**
 * JSON and unmodelled types can write one value in several ways. So a literal is a known value only in canonical form,
 * and otherwise an unknown one.
 */
function encodeConstant(value: SqlValue | null, type: SqlType): EncodedCell {
  if (typeof value !== 'string' || type.kind === 'text') return constantCell(value, type)
  const canonical = type.kind === 'other' ? undefined : canonicalJson(value)
  return cellOf(
    canonical === undefined
      ? unknownValue(`${typeKey(type)} literal`, [smt.constant(value)], type)
      : smt.constant(canonical),
  )
}

function holds(operator: ComparisonOperator, left: Term, right: Term, type: SqlType): Term {
  if (operator === '=' || operator === '<>')
    return operator === '=' ? smt.equal(left, right) : smt.not(smt.equal(left, right))
  const less = operator === '<' || operator === '>=' ? keyLess(left, right, type) : keyLess(right, left, type)
  return operator.length === 1 ? less : smt.not(less)
}

function encodeComparison(
  operator: ComparisonOperator,
  left: EncodedCell,
  right: EncodedCell,
  type: SqlType,
): EncodedCell {
  const isNull = smt.or(left.isNull, right.isNull)
  const value = isNull === TRUE ? FALSE : holds(operator, keyOf(left, type).value, keyOf(right, type).value, type)
  return { isNull, value, failure: (left.failure ?? right.failure) && failureOfAll([left, right]) }
}

/**
 * AND and OR. An operand that decides the result can hide an error in another: in a later one from left to right, and
 * in any one in some order.
 */
function encodeConnective(
  context: EncodeContext,
  { kind, operands }: ExpressionOf<'and' | 'or'>,
  scope: RowScope | undefined,
): EncodedCell {
  const [settles, continues] = kind === 'and' ? [isFalse, isTrue] : [isTrue, isFalse]
  const cells: EncodedCell[] = []
  for (const operand of operands) {
    const cell = context.expression(operand, scope)
    cells.push(cell)
    if (!cell.failure && settles(cell) === TRUE) break
  }
  const [settled, open] = [smt.any(cells.map(settles)), smt.all(cells.map(continues))]
  const result = kind === 'and' ? conditionCell(open, settled) : conditionCell(settled, open)
  if (cells.every(({ failure }) => !failure)) return result
  const spared = smt.any(cells.map((cell) => smt.and(settles(cell), smt.not(surelyFails([cell])))))
  const maybe = cells.reduceRight(
    (later, cell) => smt.or(mayFail([cell]), smt.and(smt.not(settles(cell)), later)),
    FALSE,
  )
  return withFailure(result, failureOf(smt.and(surelyFails(cells), smt.not(spared)), maybe))
}

function encodeCase(
  context: EncodeContext,
  { branches, otherwise }: ExpressionOf<'case'>,
  scope: RowScope | undefined,
): EncodedCell {
  const reached: [condition: EncodedCell, result: EncodedCell | undefined][] = []
  for (const { when, then } of branches) {
    const condition = context.expression(when, scope)
    reached.push([condition, isTrue(condition) === FALSE ? undefined : context.expression(then, scope)])
    if (isTrue(condition) === TRUE) break
  }
  const last = reached.at(-1)
  const fallback = last?.[1] && isTrue(last[0]) === TRUE ? last[1] : context.expression(otherwise, scope)
  return reached.reduceRight(
    (rest, [condition, result]) => withFailure(chooseCell(isTrue(condition), result ?? rest, rest), condition.failure),
    fallback,
  )
}

function encodeOpaque(
  context: EncodeContext,
  expression: ExpressionOf<'opaque'>,
  operands: readonly EncodedCell[],
): EncodedCell {
  const { name, nulls, type } = expression
  const strict = nulls === 'strict' || nulls === 'propagates'
  const passedOn = strict ? smt.any(operands.map(({ isNull }) => isNull)) : FALSE
  if (passedOn === TRUE) return withFailure(nullCell(type), failureOfAll(operands))
  const args = strict ? operands.map(({ value }) => value) : nullAwareArguments(operands)
  const ownNull = nulls === 'strict' || nulls === 'never' ? FALSE : unknownCondition(`${name} is null`, args)
  const result = {
    isNull: smt.or(passedOn, ownNull),
    value: unknownValue(name, args, type),
    failure: failureOfAll(operands),
  }
  context.noteCall({ expression, operands, result })
  return result
}

export function encodeExpression(
  context: EncodeContext,
  expression: Expression,
  scope: RowScope | undefined,
): EncodedCell {
  const encode = (operand: Expression): EncodedCell => context.expression(operand, scope)
  switch (expression.kind) {
    case 'column': {
      const cell = lookUp(scope, expression.column.id)
      if (!cell) throw new Error(`column ${expression.column.name} is not in scope`)
      return cell
    }
    case 'constant':
      return encodeConstant(expression.value, expression.type)
    case 'parameter':
      return context.state.parameter(expression.name, expression.type)
    case 'and':
    case 'or':
      return encodeConnective(context, expression, scope)
    case 'not': {
      const cell = encode(expression.operand)
      return {
        isNull: cell.isNull,
        value: smt.not(cell.value),
        failure: cell.failure,
        truth: [isFalse(cell), isTrue(cell)],
      }
    }
    case 'isNull': {
      const { isNull, failure } = encode(expression.operand)
      return { isNull: FALSE, value: isNull, failure }
    }
    case 'compare':
      return encodeComparison(
        expression.operator,
        encode(expression.left),
        encode(expression.right),
        expression.left.type,
      )
    case 'same': {
      const cells = [encode(expression.left), encode(expression.right)]
      const [left, right] = [keyOf(at(cells, 0), expression.left.type), keyOf(at(cells, 1), expression.left.type)]
      const againstTruth = right.isNull === FALSE && (right.value === TRUE || right.value === FALSE)
      const value = againstTruth ? (right.value === TRUE ? isTrue(left) : isFalse(left)) : identical(left, right)
      return { isNull: FALSE, value, failure: failureOfAll(cells) }
    }
    case 'case':
      return encodeCase(context, expression, scope)
    case 'call':
      return encodeCall(expression, expression.operands.map(encode))
    case 'cast':
      return encodeCast(encode(expression.operand), expression.operand.type, expression.type)
    case 'opaque':
      return encodeOpaque(context, expression, expression.operands.map(encode))
    case 'fail':
      return withFailure(nullCell(expression.type), { surely: TRUE, maybe: TRUE })
    case 'exists':
    case 'some':
    case 'scalar':
      return encodeSubquery(context, expression, scope)
  }
}
