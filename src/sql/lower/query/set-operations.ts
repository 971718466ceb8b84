// UNION, INTERSECT, EXCEPT and VALUES: queries whose columns take a type from several rows.
import { freshColumn, freshId, project, reference } from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { Column, Expression, Relation } from '../../../core/algebra/operators.js'
import type { SqlType } from '../../../core/algebra/type.js'
import { inputsOf, nodesBelow } from '../../../core/algebra/walk.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { Body, CommonTable, QuerySyntax, SetOperation, ValuesSyntax } from '../../syntax/ast.js'
import type { Operand } from '../../values/operand.js'
import { traitsOf, unconstrained } from '../../values/traits.js'
import { requireComparable } from '../expressions/aggregates.js'
import { bind, freshLike, sliced } from './relations.js'
import { fold, type LowerContext, type LoweredQuery, type NameScope } from '../scope.js'
import { renamed } from './tables.js'

function asQuery(body: Body): QuerySyntax {
  return body.kind === 'query' ? body : { kind: 'query', at: body.at, with: [], recursive: false, body, order: [] }
}

export function operandsOf({ outputs, untyped }: LoweredQuery): Operand[] {
  return outputs.map((column, index) => untyped?.[index] ?? reference(column))
}

function converted(
  query: LoweredQuery,
  columns: readonly Column[],
  convert: (operand: Operand, type: SqlType) => Expression,
): Relation {
  const values = zip(operandsOf(query), columns).map(([operand, { type }]) => convert(operand, type))
  return project(
    sliced(query),
    zip(columns, values).map(([{ name }, value]) => bind(name, value)),
  )
}

function requireSameWidth(left: readonly unknown[], right: readonly unknown[], what: string): void {
  if (left.length !== right.length) throw invalid(`${what} have ${left.length} and ${right.length} columns`)
}

export function lowerSetOperation(operation: SetOperation, scope: NameScope): LoweredQuery {
  const side = (body: Body): LoweredQuery => scope.context.query(asQuery(body), scope, 'open')
  return combine(operation, side(operation.left), side(operation.right), scope.context)
}

function combine(
  { operator, all }: SetOperation,
  first: LoweredQuery,
  second: LoweredQuery,
  context: LowerContext,
): LoweredQuery {
  const { rules } = context
  requireSameWidth(first.outputs, second.outputs, `the sides of ${operator.toUpperCase()}`)
  const shown = (operand: Operand): Operand => (operand.kind === 'column' ? rules.materialize(operand) : operand)
  const columns = zip(operandsOf(first), operandsOf(second)).map((pair, index) =>
    freshColumn(at(first.outputs, index).name, rules.commonType(pair.map(shown), true)),
  )
  if (operator !== 'union' || !all) requireComparable(columns.map(reference), context)
  const convert = (operand: Operand, type: SqlType): Expression => rules.coerce(shown(operand), type)
  const relation: Relation = {
    kind: 'set',
    operator,
    all,
    left: converted(first, columns, convert),
    right: converted(second, columns, convert),
    columns,
  }
  return { relation, outputs: columns, order: [] }
}

export function lowerValues({ rows }: ValuesSyntax, scope: NameScope): LoweredQuery {
  const { rules, expression } = scope.context
  const operands = rows.map((row) => row.map((expr) => expression(expr, scope)))
  const [first = []] = rows
  for (const row of rows) requireSameWidth(first, row, 'the rows of VALUES')
  const columns = first.map((expr, index) => {
    const name = rules.behaviour.valuesColumns === 'byText' && 'text' in expr ? expr.text : `column${index + 1}`
    return freshColumn(name, rules.commonType(operands.map((row) => at(row, index))))
  })
  const values = operands.map((row) => zip(row, columns).map(([operand, { type }]) => rules.coerce(operand, type)))
  return { relation: { kind: 'values', columns, rows: values }, outputs: columns, order: [] }
}

/** A common table that may refer to itself. `undefined` if it is not of the form `seed UNION step`. */
export function lowerRecursion({ alias, query }: CommonTable, scope: NameScope): LoweredQuery | undefined {
  const { context } = scope
  const { body } = query
  if (body.kind !== 'set' || body.operator !== 'union' || query.with.length + query.order.length > 0 || query.limit)
    return undefined
  const seed = context.query(asQuery(body.left), scope, 'open')
  const names = renamed(seed, alias.columns, alias.name)
  const { strict, recursionRounds } = context.rules.behaviour
  const columns = zip(operandsOf(seed), names).map(([operand, name]) => {
    const type = context.rules.commonType([operand], true)
    // What the seed leaves NULL, a step may fill.
    return freshColumn(name, strict || traitsOf(type).alwaysNull ? unconstrained(type) : type)
  })
  const id = freshId()
  const uses: Relation[] = []
  const lastRound = (): LoweredQuery => {
    const outputs = freshLike(columns)
    const relation: Relation = { kind: 'lastRound', id, columns: outputs }
    uses.push(relation)
    return { relation, outputs, order: [] }
  }
  const commonTables = new Map(scope.commonTables).set(fold(context, alias.name), lastRound)
  const step = context.query(asQuery(body.right), { ...scope, commonTables }, 'open')
  const [use, again] = uses
  if (!use) return combine(body, seed, step, context)
  if (again || !isLinear(step.relation, use)) throw unsupported(`this form of recursion in ${alias.name}`)
  requireSameWidth(columns, step.outputs, 'the sides of UNION')
  const convert = (operand: Operand, type: SqlType): Expression => {
    const common = context.rules.commonType([operand, reference(freshColumn('', type))], true)
    if (common.kind === type.kind)
      return (
        recursionRounds && (type.kind === 'decimal' || type.kind === 'text')
          ? context.rules.assign
          : context.rules.coerce
      )(operand, type)
    throw strict
      ? invalid(`the step of ${alias.name} changes the type of a column`)
      : unsupported(`a column of ${alias.name} whose type changes in the recursion`)
  }
  const relation: Relation = {
    kind: 'recursive',
    id,
    all: body.all,
    seed: converted(seed, columns, context.rules.coerce),
    step: converted(step, columns, convert),
    columns,
  }
  return { relation, outputs: columns, order: [] }
}

/** Whether the step treats each row of the last round by itself, which makes engines that go row by row agree. */
function isLinear(step: Relation, lastRound: Relation): boolean {
  const reads = (relation: Relation): boolean => nodesBelow({ relations: [relation] }).relations.has(lastRound)
  if (step === lastRound) return true
  const next = inputsOf(step).find(reads)
  return next !== undefined && step.kind !== 'aggregate' && isLinear(next, lastRound)
}
