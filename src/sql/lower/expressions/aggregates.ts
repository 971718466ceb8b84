// Calls of aggregates. Each becomes a column that its SELECT computes when it groups.
import { and, freshColumn, reference } from '../../../core/algebra/build.js'
import type { AggregateCall, Expression, SortKey } from '../../../core/algebra/operators.js'
import { INTEGER, type SqlType } from '../../../core/algebra/type.js'
import { expressionsOfOrder, freeColumns } from '../../../core/algebra/walk.js'
import { invalid } from '../../../core/problem.js'
import type { CallSyntax, OrderItem } from '../../syntax/ast.js'
import { lookUp, type AggregateFunction, type AggregatedRows } from '../../dialects/rules.js'
import { opaqueAggregates } from '../../dialects/shared-aggregates.js'
import { isUntyped, settle, type Operand } from '../../values/operand.js'
import { builtInName, ownFunction } from './functions.js'
import { Identities } from './identity.js'
import type { SelectBlock, LowerContext, NameScope } from '../scope.js'

function writtenOperands({ operands }: CallSyntax): CallSyntax['operands'] {
  const [first] = operands
  return operands.length === 1 && first?.kind === 'star' && first.qualifier.length === 0 ? [] : operands
}

function definitionOf(call: CallSyntax, context: LowerContext): AggregateFunction | undefined {
  const name = builtInName(call, context)
  const builtIn = name === undefined ? undefined : lookUp(context.rules.aggregates, name, writtenOperands(call).length)
  const own = ownFunction(call, context)
  return (
    builtIn ??
    (own?.kind === 'aggregate'
      ? Object.values(opaqueAggregates(own.name.replace(/\s/g, '_'), () => own.returns))[0]
      : undefined)
  )
}

export function isAggregate(call: CallSyntax, context: LowerContext): boolean {
  if (definitionOf(call, context)) return true
  const name = builtInName(call, context) ?? ''
  const { aggregates, functions } = context.rules
  const known =
    [1, 2].some((count) => lookUp(aggregates, name, count)) && !lookUp(functions, name, call.operands.length)
  if (known) throw invalid(`${name}() cannot take these operands`)
  return false
}

/** PostgreSQL cannot sort, group or deduplicate `json`. */
export function requireComparable(values: readonly Expression[], { rules }: LowerContext): void {
  for (const value of values) if (value.type.kind === 'json') rules.comparable(value, value, 'equality')
}

export function sortKey({ descending, nullsFirst }: OrderItem, value: Operand, context: LowerContext): SortKey {
  const { rules } = context
  const expression = rules.materialize(settle(value))
  requireComparable([expression], context)
  return { expression, descending, nullsFirst: nullsFirst ?? rules.behaviour.nullsFirst !== descending }
}

interface AggregateArguments {
  readonly operands: readonly Operand[]
  readonly filter?: Expression
  readonly order: readonly SortKey[]
}

export function lowerArguments(call: CallSyntax, scope: NameScope): AggregateArguments {
  const { context } = scope
  const operands = writtenOperands(call).map((operand) => context.expression(operand, scope))
  const order = (call.order ?? []).map((item) => {
    // In GROUP_CONCAT a number is the position of an operand.
    const position =
      item.expr.kind === 'number' && call.name.toLowerCase() === 'group_concat' ? Number(item.expr.text) : 0
    return sortKey(item, operands[position - 1] ?? context.expression(item.expr, scope), context)
  })
  return {
    operands: call.withinGroup ? [...operands, ...order.map(({ expression }) => expression)] : operands,
    filter: call.filter && context.rules.condition(context.expression(call.filter, scope)),
    order,
  }
}

/** Spells the call out in primitive aggregates. `compute` gives the value of each. */
export function applyAggregate(
  call: CallSyntax,
  { operands, filter, order }: AggregateArguments,
  context: LowerContext,
  setting: { buffered: boolean; inputOrder: readonly SortKey[] },
  compute: (call: AggregateCall, type: SqlType) => Expression,
): Operand {
  const definition = definitionOf(call, context)
  if (!definition) throw invalid(`${call.name}() is not an aggregate or a window function`)
  const distinct = call.distinct ?? false
  if (operands.length === 0 && (distinct || call.name.toLowerCase() !== 'count'))
    throw invalid(`${call.name}() needs an operand`)
  if (operands.length > 1 && !distinct && call.name.toLowerCase() === 'count')
    throw invalid('count() takes one operand')
  const add = (
    name: AggregateCall['name'],
    values: readonly Expression[],
    type: SqlType,
    rows: AggregatedRows = {},
  ): Expression => {
    if (distinct) requireComparable(values, context)
    const ordered = name === 'list' || name === 'join' || name === 'any' || typeof name === 'object'
    const implied = (name === 'list' || name === 'join') && !distinct ? setting.inputOrder : []
    const conditions = [filter, rows.only].filter((condition) => condition !== undefined)
    const primitive = {
      name,
      operands: values,
      distinct: (rows.distinct ?? distinct) && name !== 'min' && name !== 'max',
    }
    return compute(
      {
        ...primitive,
        filter: conditions.length > 0 ? and(...conditions) : undefined,
        order: !ordered ? [] : order.length > 0 ? order : implied,
      },
      type,
    )
  }
  return definition({ buffered: setting.buffered, distinct, separator: call.separator, add }, ...operands)
}

function valuesOf(operand: Operand): Expression[] {
  if (operand.kind === 'row') return operand.fields.flatMap(({ value }) => valuesOf(value))
  return isUntyped(operand) ? [] : [settle(operand)]
}

/** An aggregate belongs to the innermost query whose columns it reads. */
function ownerOf(scope: NameScope, read: readonly Expression[]): SelectBlock {
  const ids = new Set(read.flatMap((expression) => [...freeColumns(expression)]))
  let level: NameScope | undefined = scope
  const reads = ({ sources }: NameScope): boolean =>
    sources.some(({ fields }) => fields.some(({ value }) => [...freeColumns(value)].some((id) => ids.has(id))))
  while (level && !reads(level)) level = level.parent
  const { strict } = scope.context.rules.behaviour
  const owner = level && (strict || level.block) ? level.block : scope.block
  if (!owner) throw invalid('an aggregate cannot stand here')
  for (const id of ids)
    if (isComputedBy(owner, id)) throw invalid('an aggregate cannot contain an aggregate or a window function')
  return owner
}

export function isComputedBy(block: SelectBlock, id: number): boolean {
  return [...block.aggregates, ...block.groupings, ...block.windows].some(({ column }) => column.id === id)
}

export function describeCall(identities: Identities, call: AggregateCall): string {
  const filter = call.filter && identities.of(call.filter)
  return JSON.stringify([call.name, call.distinct, filter, identities.ofAll(call.operands, call.order)])
}

export function lowerAggregate(call: CallSyntax, scope: NameScope): Operand {
  const given = lowerArguments(call, { ...scope, restrict: undefined })
  const block = ownerOf(scope, [
    ...given.operands.flatMap(valuesOf),
    ...(given.filter ? [given.filter] : []),
    ...expressionsOfOrder(given.order),
  ])
  const buffered = block.select.groupBy !== undefined
  const identities = new Identities()
  return applyAggregate(
    call,
    given,
    scope.context,
    { buffered, inputOrder: buffered ? [] : block.inputOrder },
    (primitive, type) => {
      const description = describeCall(identities, primitive)
      const known = block.aggregates.find(
        (other) => other.column.type.kind === type.kind && describeCall(identities, other.call) === description,
      )
      const column = known?.column ?? freshColumn(call.name, type)
      if (!known) block.aggregates.push({ column, call: primitive })
      return reference(column)
    },
  )
}

export function lowerGrouping(call: CallSyntax, scope: NameScope): Expression {
  const operands = call.operands.map((operand) => settle(scope.context.expression(operand, scope)))
  const column = freshColumn('grouping', INTEGER)
  ownerOf(scope, operands).groupings.push({ column, operands })
  return reference(column)
}
