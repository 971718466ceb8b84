// IN, ANY, ALL and BETWEEN.
import { and, call, constant, FALSE, not, or, reference } from '../../../core/algebra/build.js'
import type { Expression, Relation } from '../../../core/algebra/operators.js'
import { BOOLEAN, DOUBLE, isNumberType, type SqlType } from '../../../core/algebra/type.js'
import { columnsOf, freeColumns } from '../../../core/algebra/walk.js'
import { invalid } from '../../../core/problem.js'
import type { Expr } from '../../syntax/ast.js'
import type { PlaceholderBinding } from '../../syntax/placeholder.js'
import { comparison, COMPARISONS } from '../../values/comparison.js'
import { isUnknown, isUntyped, opaque, settle, type Operand } from '../../values/operand.js'
import { describeType, unconstrained } from '../../values/traits.js'
import { applyOperator } from './functions.js'
import { rowsOf } from '../query/relations.js'
import type { NameScope } from '../scope.js'

/** The type of a row that is written out. */
const WRITTEN_ROW: SqlType = { kind: 'other', name: 'record' }

export function writtenRow(values: readonly Operand[]): Operand {
  return { kind: 'row', type: WRITTEN_ROW, fields: values.map((value, index) => ({ name: `f${index + 1}`, value })) }
}

function rowOrValue(relation: Relation): Operand {
  const [only, ...rest] = columnsOf(relation).map(reference)
  return only && rest.length === 0 ? only : writtenRow(columnsOf(relation).map(reference))
}

function some(relation: Relation, condition: Expression): Expression {
  return { kind: 'some', relation, condition, type: BOOLEAN }
}

/** The elements of an array argument, in the type that one of them would take beside `left`. */
function elementsBeside(scope: NameScope, left: Operand, placeholder: PlaceholderBinding): Relation {
  const { rules } = scope.context
  if (left.kind === 'row') throw invalid('a row cannot be compared with the elements of an array argument')
  const natural = rules.hostTypes[placeholder.hostType]
  let settled = natural
  const as = (type: SqlType): Expression => constant(null, (settled = type))
  rules.comparable(
    left,
    { kind: 'argument', type: natural, placeholder: { ...placeholder, array: false, as } },
    'equality',
  )
  return placeholder.elements(settled)
}

/** Where a list has several constants, they take one type with `left`. That shows only if it is a float. */
function inOneType(left: Operand, list: readonly Operand[], { context }: NameScope): readonly Operand[] {
  const constants = list.filter(
    (element) => isUntyped(element) || (isNumberType(element.type) && freeColumns(settle(element)).size === 0),
  )
  if (!isNumberType(left.type) || constants.length < 2) return list
  const type = context.rules.commonType([left, ...constants])
  if (type.kind !== 'float') return list
  return list.map((element) =>
    constants.includes(element) && !isUntyped(element) ? context.rules.coerce(element, type) : element,
  )
}

export function lowerIn(expr: Expr & { kind: 'in' }, scope: NameScope): Expression {
  const { context } = scope
  const left = context.expression(expr.operand, scope)
  const given = expr.list.map((element) => context.expression(element, scope))
  const list = context.rules.behaviour.inListHasOneType ? inOneType(left, given, scope) : given
  if (list.length === 0) return FALSE
  const matches = list.map((element) => {
    const loose = isUntyped(element) || element.kind === 'row' || element.kind === 'span'
    if (element.kind !== 'argument' || !element.placeholder.array || element.placeholder.listed === false)
      return comparison(context.rules, '=', left, loose ? element : context.rules.detached(element), list.length > 1)
    const elements = elementsBeside(scope, left, element.placeholder)
    return some(elements, comparison(context.rules, '=', left, rowOrValue(elements), true))
  })
  return matches.length > 1 ? { kind: 'or', operands: matches, type: BOOLEAN } : or(...matches)
}

/** The kind of value as which two operands are compared, where the engine converts them as it sees fit. */
function comparedAs(value: Operand, bound: Operand): string {
  const kinds = [value, bound].map(({ kind, type }) =>
    kind === 'argument' && isNumberType(type) ? 'integer' : type.kind,
  )
  if (kinds.includes('date') || kinds.includes('timestamp')) return 'instant'
  const special = (['time', 'other', 'float'] as const).find((kind) => kinds.includes(kind))
  return special ?? (kinds.every((kind) => ['text', 'enum', 'json'].includes(kind)) ? 'text' : 'number')
}

export function lowerBetween(expr: Expr & { kind: 'between' }, scope: NameScope): Expression {
  const { rules, expression } = scope.context
  const [given, low, high] = [
    expression(expr.operand, scope),
    expression(expr.low, scope),
    expression(expr.high, scope),
  ]
  const mixed = given.type.kind === 'text' && !isUntyped(given) && [low, high].some(({ type }) => isNumberType(type))
  const value = mixed && rules.behaviour.betweenHasOneType ? rules.coerce(given, DOUBLE) : given
  const ways = new Set([low, high].filter(({ kind }) => kind !== 'null').map((bound) => comparedAs(value, bound)))
  // A float holds every value of such a column, so there it makes no difference.
  const fitsFloat = value.type.kind === 'integer' && value.type.bits <= 32 && ways.has('float') && ways.has('number')
  if (rules.behaviour.betweenHasOneType && ways.size > 1 && !fitsFloat)
    return opaque('between', [value, low, high], BOOLEAN, 'unknown')
  const between = (from: Operand, to: Operand): Expression =>
    and(comparison(rules, '>=', value, from, true), comparison(rules, '<=', value, to, true))
  return expr.symmetric ? or(between(low, high), between(high, low)) : between(low, high)
}

export function lowerQuantified(expr: Expr & { kind: 'quantified' }, scope: NameScope): Expression {
  const { context } = scope
  const left = context.expression(expr.left, scope)
  const test = (right: Operand): Expression =>
    context.rules.condition(applyOperator(context, expr.operator, [left, right]))
  // ALL is the negation of ANY of the negation. `<> ALL` is kept as NOT IN.
  const counterTest = (right: Operand): Expression =>
    !expr.all ? test(right) : expr.operator === '<>' ? comparison(context.rules, '=', left, right) : not(test(right))
  const over = (relation: Relation): Expression => {
    const found = some(relation, counterTest(rowOrValue(relation)))
    return expr.all ? not(found) : found
  }
  if (expr.right.kind === 'subquery') {
    const query = context.query(expr.right.query, scope)
    const width = left.kind === 'row' && expr.left.kind === 'row' ? left.fields.length : 1
    if (query.outputs.length !== width)
      throw invalid(`the subquery has ${query.outputs.length} columns, where ${width} are expected`)
    return over(rowsOf(query))
  }

  const given = context.expression(expr.right, scope)
  if (given.kind === 'argument' && given.placeholder.array) {
    const cast = expr.right.kind === 'cast' && given.type.kind === 'array' ? given.type.element : undefined
    if (cast) return over(given.placeholder.elements(cast))
    const compares = COMPARISONS.some((operator) => operator === expr.operator)
    return over(
      compares ? elementsBeside(scope, left, given.placeholder) : given.placeholder.elements(context.rules.text),
    )
  }
  const array = isUntyped(given)
    ? context.rules.coerce(given, { kind: 'array', element: unconstrained(left.type) })
    : settle(given)
  if (array.type.kind !== 'array' && !isUnknown(array.type))
    throw invalid(`ANY and ALL need an array, not ${describeType(array.type)}`)
  if (array.kind === 'call' && array.name === 'buildArray' && array.operands.every(({ type }) => type.kind !== 'array'))
    return (expr.all ? and : or)(...array.operands.map(test))
  const value = isUntyped(left) && array.type.kind === 'array' ? context.rules.coerce(left, array.type.element) : left
  if (expr.all && expr.operator === '<>') return not(opaque('= any', [value, array], BOOLEAN, 'unknown'))
  return opaque(`${expr.operator} ${expr.all ? 'all' : 'any'}`, [value, array], BOOLEAN, 'unknown')
}

/** A CHAR keeps its spaces in an array, where the model holds it without them. */
function asElement(value: Expression): Expression {
  const isPadded = value.type.kind === 'text' && value.type.padded === true && freeColumns(value).size > 0
  return isPadded ? opaque('padded', [value], value.type, 'strict') : value
}

export function lowerArray(elements: readonly Operand[], scope: NameScope): Expression {
  const { rules } = scope.context
  const element = rules.commonType(elements)
  const type: SqlType = element.kind === 'array' ? element : { kind: 'array', element }
  return call(
    'buildArray',
    elements.map((operand) => asElement(rules.coerce(operand, element))),
    type,
  )
}
