import {
  and,
  call,
  cast,
  constant,
  freshColumn,
  ifElse,
  integer,
  isNull,
  ONE_ROW,
  or,
  project,
  reference,
} from '../../../core/algebra/build.js'
import type { Expression, Relation } from '../../../core/algebra/operators.js'
import { BOOLEAN, type SqlType } from '../../../core/algebra/type.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { CallSyntax, Expr, QuerySyntax } from '../../syntax/ast.js'
import { within } from '../../syntax/position.js'
import { UNMARKED_JSON } from '../../values/json.js'
import { comparison } from '../../values/comparison.js'
import { choose } from '../../values/conditionals.js'
import { knownInteger, opaque, settle, UNKNOWN, type Operand } from '../../values/operand.js'
import { traitsOf, withTraits } from '../../values/traits.js'
import { isAggregate, lowerAggregate, lowerGrouping } from './aggregates.js'
import { applyFunction, applyOperator, builtInName, isGeneric } from './functions.js'
import { candidatesIn, findSource, named, resolveColumn, sourceOfStar, wholeRow } from '../names.js'
import { lowerArray, lowerBetween, lowerIn, lowerQuantified, writtenRow } from './predicates.js'
import { bind, rowsOf, sliced } from '../query/relations.js'
import { sameName, type LoweredQuery, type NameScope } from '../scope.js'
import { expandInSelectList, isSetReturning } from '../query/table-functions.js'
import { lowerWindowCall } from './windows.js'

export function lowerExpression(expr: Expr, scope: NameScope): Operand {
  return within(scope.context.parsed.sql, expr.at, () => {
    const operand = lowerNode(expr, scope)
    // A volatile call is allowed only among the rows of an INSERT. Settling it here refuses it with the right position.
    return operand.kind === 'fresh' && !scope.context.inserting ? settle(operand) : operand
  })
}

function lowerNode(expr: Expr, scope: NameScope): Operand {
  const { context } = scope
  const { rules } = context
  const lower = (inner: Expr): Operand => lowerExpression(inner, scope)
  switch (expr.kind) {
    case 'name': {
      const name = expr.parts.join('.').toLowerCase()
      const bare = !expr.quoted && rules.bareFunctions.has(name)
      if (bare) return applyFunction({ kind: 'call', name, operands: [], at: expr.at }, [], context)
      const value = resolveColumn(scope, expr.parts)
      if (!rules.behaviour.jsonIsMarkedText) return value
      if (value.type.kind === 'json') return { ...value, type: UNMARKED_JSON }
      const { partlyMarkedJson, ...traits } = traitsOf(value.type)
      return partlyMarkedJson ? { ...value, type: withTraits(value.type, traits) } : value
    }
    case 'star':
      return wholeRow(sourceOfStar(scope, expr.qualifier))
    case 'number':
      return rules.number(expr.text)
    case 'string':
      return { kind: 'literal', text: expr.text, type: rules.text }
    case 'bits':
      return opaque(`literal ${expr.text}`, [], UNKNOWN, 'never')
    case 'boolean':
      return constant(expr.value, BOOLEAN)
    case 'null':
      return { kind: 'null', type: rules.commonType([{ kind: 'null', type: rules.text }]) }
    case 'default':
      throw invalid('DEFAULT cannot stand here')
    case 'parameter':
      return lowerParameter(expr.number, scope)
    case 'unary':
      return applyOperator(context, expr.operator, [lower(expr.operand)])
    case 'binary':
      return lowerBinary(expr, scope)
    case 'and':
    case 'or':
      return (expr.kind === 'and' ? and : or)(...expr.operands.map((operand) => lowerCondition(operand, scope)))
    case 'between':
      return lowerBetween(expr, scope)
    case 'in':
      return lowerIn(expr, scope)
    case 'quantified':
      return lowerQuantified(expr, scope)
    case 'case':
      return lowerCase(expr, scope)
    case 'cast':
      return lowerCast(expr.operand, expr.name, scope)
    case 'collate':
      return applyOperator(context, 'collate', [lower(expr.operand), constant(expr.name, rules.text)])
    case 'field': {
      const row = lower(expr.operand)
      const field = row.kind === 'row' ? row.fields.find(({ name }) => sameName(context, name, expr.name)) : undefined
      if (row.kind === 'row' && !field) throw invalid(`the row has no field ${expr.name}`)
      return field?.value ?? opaque(`field ${expr.name}`, [row], UNKNOWN, 'propagates')
    }
    case 'row':
      return writtenRow(
        expr.elements.flatMap((element) =>
          element.kind === 'star'
            ? sourceOfStar(scope, element.qualifier).fields.map(({ value }) => value)
            : lower(element),
        ),
      )
    case 'array':
      return lowerArray(expr.elements.map(lower), scope)
    case 'exists':
      return { kind: 'exists', relation: sliced(context.query(expr.query, scope)), type: BOOLEAN }
    case 'subquery':
      return lowerSubquery(expr.query, scope)
    case 'arrayOf':
      return lowerArrayOf(context.query(expr.query, scope))
    case 'call':
      return lowerCall(expr, scope)
  }
}

export function lowerCondition(expr: Expr, scope: NameScope): Expression {
  const { parsed, rules } = scope.context
  return within(parsed.sql, expr.at, () => rules.condition(lowerExpression(expr, scope)))
}

function lowerParameter(number: number, { context }: NameScope): Operand {
  const placeholder = context.options.placeholders?.[number - 1]
  if (!placeholder) throw unsupported('a parameter without a value')
  const element = context.rules.hostTypes[placeholder.hostType]
  return { kind: 'argument', placeholder, type: placeholder.array ? { kind: 'array', element } : element }
}

function lowerBinary({ operator, left, right }: Expr & { kind: 'binary' }, scope: NameScope): Operand {
  if (operator === 'escape') throw invalid('syntax error: ESCAPE without LIKE')
  const escaped = right.kind === 'binary' && right.operator === 'escape' && /like|similar/.test(operator)
  const rest = (escaped ? [right.left, right.right] : [right]).map((operand) => lowerExpression(operand, scope))
  return applyOperator(scope.context, operator, [lowerExpression(left, scope), ...rest])
}

function lowerCase({ subject, branches, otherwise, at }: Expr & { kind: 'case' }, scope: NameScope): Expression {
  const { rules } = scope.context
  const value = subject && lowerExpression(subject, scope)
  const conditions = branches.map(({ when }) =>
    value ? comparison(rules, '=', value, lowerExpression(when, scope), true) : lowerCondition(when, scope),
  )
  const results: Expr[] = [...branches.map(({ then }) => then), otherwise ?? { kind: 'null', at }]
  return choose(
    rules,
    conditions,
    results.map((result) => lowerExpression(result, scope)),
  )
}

function lowerCast(operand: Expr, name: string, scope: NameScope): Operand {
  const { rules, schema } = scope.context
  const elementName = /^(.*)\[\]$/s.exec(name)?.[1]
  // The cast of a written array reaches its elements, which may have no type of their own.
  const castElements =
    operand.kind === 'array' && elementName !== undefined && operand.elements.every(({ kind }) => kind !== 'array')
  const value = castElements
    ? lowerArray(
        operand.elements.map((element) => lowerCast(element, elementName, scope)),
        scope,
      )
    : lowerExpression(operand, scope)
  return rules.cast(value, name, schema.types)
}

function scalar(relation: Relation, type: SqlType): Expression {
  return { kind: 'scalar', relation, type }
}

function hasOneRowAtMost(relation: Relation): boolean {
  if (relation.kind === 'aggregate' && relation.keys.length === 0) return true
  if (relation.kind === 'limit' && relation.slice.count && knownInteger(relation.slice.count) === 1) return true
  return 'input' in relation ? hasOneRowAtMost(relation.input) : relation === ONE_ROW
}

function lowerSubquery(syntax: QuerySyntax, scope: NameScope): Operand {
  const query = scope.context.query(syntax, scope, 'scalar')
  const takesFirst = scope.context.rules.behaviour.manyRowsAsScalar === 'first' && !hasOneRowAtMost(sliced(query))
  const relation: Relation = takesFirst
    ? { kind: 'limit', input: sliced(query), order: query.order, slice: { count: integer(1), withTies: false } }
    : sliced(query)
  const [only, second] = query.outputs
  if (only && !second)
    return scope.context.rules.detached(
      scalar(rowsOf({ relation, outputs: query.outputs, order: [] }), only.type),
      true,
    )
  if (!only) throw invalid('the subquery has no column')
  const values = query.outputs.map((column) =>
    scalar(project(relation, [bind(column.name, reference(column))]), column.type),
  )
  return { ...writtenRow(values), type: withTraits(writtenRow(values).type, { subqueryRow: true }) }
}

function lowerArrayOf(query: LoweredQuery): Expression {
  const [only, second] = query.outputs
  if (!only || second) throw invalid('the subquery of ARRAY must have one column')
  if (only.type.kind === 'array') throw unsupported('ARRAY of a subquery of arrays')
  const column = freshColumn('array', { kind: 'array', element: only.type })
  const list = { name: 'list', operands: [reference(only)], distinct: false, order: query.order } as const
  const value = scalar(
    { kind: 'aggregate', input: sliced(query), keys: [], calls: [{ column, call: list }] },
    column.type,
  )
  return ifElse(isNull(value), call('buildArray', [], column.type), value)
}

/** The operand of a generic function may be a table's name in any dialect. */
function lowerGenericOperand(expr: Expr, scope: NameScope): Operand {
  const source = expr.kind === 'name' && expr.parts.length === 1 ? findSource(scope, expr.parts[0] ?? '') : undefined
  return source && expr.kind === 'name' && candidatesIn(scope, expr.parts).length === 0
    ? wholeRow(source)
    : lowerExpression(expr, scope)
}

function lowerProposed({ operands: [operand] }: CallSyntax, scope: NameScope): Operand {
  let level: NameScope | undefined = scope
  while (level && !level.proposed) level = level.parent
  if (!level?.proposed) throw unsupported('VALUES() outside ON DUPLICATE KEY UPDATE')
  const [value] = operand?.kind === 'name' ? named(scope.context, level.proposed, operand.parts.at(-1) ?? '') : []
  if (!value) throw invalid('VALUES() needs a column of the table')
  return value
}

function lowerCall(expr: CallSyntax, scope: NameScope): Operand {
  const { context } = scope
  const name = builtInName(expr, context)
  if (name?.endsWith(' of')) throw invalid('syntax error: ANY and ALL must follow an operator')
  if (isGeneric(expr, context))
    return applyFunction(
      expr,
      expr.operands.map((operand) => lowerGenericOperand(operand, scope)),
      context,
    )
  if (expr.over) {
    const value = lowerWindowCall(expr, expr.over, scope)
    const isUnsigned = context.rules.behaviour.unsignedRanks && /^(row_number|(dense_)?rank)$/.test(name ?? '')
    return isUnsigned ? cast(settle(value), { kind: 'integer', bits: 64, unsigned: true }) : value
  }
  if (isAggregate(expr, context)) return lowerAggregate(expr, scope)
  if (/^(row_number|(dense_|percent_)?rank|cume_dist|ntile|lag|lead|(first|last|nth)_value)$/.test(name ?? ''))
    throw expr.withinGroup ? unsupported(`${name}() WITHIN GROUP`) : invalid(`${name}() needs OVER`)
  if (expr.distinct || expr.filter || expr.order) throw unsupported(`the aggregate ${expr.name}()`)
  if (name === 'grouping') return lowerGrouping(expr, scope)
  if (name === 'values' || name === 'value') return lowerProposed(expr, scope)
  if (isSetReturning(expr, context)) return expandInSelectList(expr, scope)
  return applyFunction(
    expr,
    expr.operands.map((operand) => lowerExpression(operand, scope)),
    context,
  )
}
