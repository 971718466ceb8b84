import { compare, constant, ifElse, reference } from '../../../core/algebra/build.js'
import type { Expression, Slice } from '../../../core/algebra/operators.js'
import { BIGINT } from '../../../core/algebra/type.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { Body, CommonTable, Expr, Limit, OrderItem, QuerySyntax, SelectSyntax } from '../../syntax/ast.js'
import { within } from '../../syntax/position.js'
import { ZERO } from '../../values/numbers.js'
import { fail, knownInteger, settle } from '../../values/operand.js'
import { sortKey } from '../expressions/aggregates.js'
import { fieldsOf, rowsOf, sliced } from './relations.js'
import { fold, innerScope, sameName, type LoweredQuery, type NameScope, type ResultUse } from '../scope.js'
import { lowerSelect } from './select.js'
import { lowerRecursion, lowerSetOperation, lowerValues } from './set-operations.js'
import { reusable } from './tables.js'
import { lowerWrite } from '../write/index.js'

export function lowerQuery(syntax: QuerySyntax, outer: NameScope, use: ResultUse = 'rows'): LoweredQuery {
  return within(outer.context.parsed.sql, syntax.at, () => {
    const scope = withCommonTables(syntax, outer)
    const query = lowerBody(syntax, scope, use)
    if (!syntax.limit) return query
    if (syntax.limit.withTies && query.order.length === 0) throw invalid('WITH TIES needs ORDER BY')
    return { ...query, relation: sliced(query), slice: lowerLimit(syntax.limit, scope), orderIsImplied: false }
  })
}

function lowerBody({ body, order, limit }: QuerySyntax, scope: NameScope, use: ResultUse): LoweredQuery {
  switch (body.kind) {
    case 'select':
      return lowerSelect(body, scope, { order, use, limited: limit !== undefined })
    case 'query': {
      // `(SELECT ...) ORDER BY` can still see the tables of the SELECT.
      const merges = order.length > 0 && body.order.length === 0 && !body.limit
      return merges
        ? lowerQuery({ ...body, order }, scope, use)
        : sorted(lowerQuery(body, scope, order.length > 0 ? 'rows' : use), order, scope)
    }
    case 'set':
      return sorted(
        lowerSetOperation(body, scope),
        order.map((item) => byPosition(item, body, scope)),
        scope,
      )
    case 'values':
      return sorted(lowerValues(body, scope), order, scope)
    default:
      return lowerWrite(body, scope)
  }
}

function selectsOf(body: Body): SelectSyntax[] {
  return body.kind === 'set'
    ? [...selectsOf(body.left), ...selectsOf(body.right)]
    : body.kind === 'select'
      ? [body]
      : []
}

/** SQLite sorts a UNION by whatever one of its sides selects, under its alias or as it is written there. */
function byPosition(item: OrderItem, body: Body, { context }: NameScope): OrderItem {
  if (!context.rules.behaviour.sortsByAnyOutput || item.expr.kind === 'number') return item
  const spelling = (expr: Expr): string =>
    JSON.stringify(expr, (key, value: unknown) => (key === 'at' || key === 'quoted' ? undefined : value))
  const name = item.expr.kind === 'name' && item.expr.parts.length === 1 ? (item.expr.parts[0] ?? '') : ''
  for (const { items } of selectsOf(body)) {
    if (items.some(({ expr }) => expr.kind === 'star')) break
    const aliased = items.findIndex(({ alias }) => sameName(context, alias, name))
    const written = items.findIndex(
      ({ expr }) =>
        spelling(expr) === spelling(item.expr) || (expr.kind === 'name' && sameName(context, expr.parts.at(-1), name)),
    )
    const index = aliased >= 0 ? aliased : written
    if (index >= 0) return { ...item, expr: { kind: 'number', text: String(index + 1), at: item.expr.at } }
  }
  return item
}

/** ORDER BY over a query that is not a plain SELECT sees only its outputs. */
function sorted(query: LoweredQuery, order: readonly OrderItem[], outer: NameScope): LoweredQuery {
  if (order.length === 0) return query
  const { context } = outer
  const { outputs } = query
  const fields = fieldsOf(outputs)
  const scope = innerScope(outer, { sources: [{ fields }], fields })
  const valueOf = (expr: Expr): Expression => {
    if (expr.kind !== 'number') return settle(context.expression(expr, scope))
    const column = outputs[Number(expr.text) - 1]
    if (!column) throw invalid(`there is no column number ${expr.text} in the select list`)
    return reference(column)
  }
  return { relation: rowsOf(query), outputs, order: order.map((item) => sortKey(item, valueOf(item.expr), context)) }
}

function lowerLimit({ count, offset, withTies }: Limit, scope: NameScope): Slice {
  return {
    count: count && rowCount(count, constant(null, BIGINT), scope),
    offset: offset && rowCount(offset, ZERO, scope),
    withTies,
  }
}

function rowCount(expr: Expr, unlimited: Expression, scope: NameScope): Expression {
  const { rules, expression } = scope.context
  const value = rules.assign(expression(expr, scope), BIGINT)
  const known = knownInteger(value)
  const negative = rules.behaviour.negativeLimit === 'error' ? fail('a negative LIMIT or OFFSET', BIGINT) : unlimited
  if (value.kind === 'constant') return (known ?? 0) < 0 ? negative : value
  return ifElse(compare('<', value, ZERO), negative, value)
}

function withCommonTables(syntax: QuerySyntax, outer: NameScope): NameScope {
  if (syntax.with.length === 0) return outer
  const { context } = outer
  const names = syntax.with.map(({ alias }) => fold(context, alias.name))
  const twice = names.find((name, index) => names.indexOf(name) !== index)
  if (twice !== undefined) throw invalid(`WITH defines ${twice} twice`)
  const recursive = syntax.recursive || context.rules.behaviour.alwaysRecursive
  const commonTables = new Map(outer.commonTables)
  const scope = { ...outer, commonTables }
  const definitions = syntax.with.map((table) => {
    const definition = defineOnce(
      table,
      recursive ? scope : { ...outer, commonTables: new Map(commonTables) },
      recursive,
    )
    commonTables.set(fold(context, table.alias.name), definition)
    return definition
  })
  // One that is never read still writes, and is still checked.
  for (const definition of definitions) definition()
  return scope
}

function defineOnce(table: CommonTable, scope: NameScope, recursive: boolean): () => LoweredQuery {
  const { alias, query } = table
  let lowered: LoweredQuery | undefined
  let started = false
  return () => {
    if (lowered) return lowered
    if (started) throw unsupported(`this form of recursion in ${alias.name}`)
    started = true
    const rows = (recursive ? lowerRecursion(table, scope) : undefined) ?? lowerQuery(query, scope)
    return (lowered = reusable(rows, alias.columns, alias.name, scope.context))
  }
}
