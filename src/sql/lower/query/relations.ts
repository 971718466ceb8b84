// Small steps on relations that several clauses take.
import { freshColumn, passThrough, project, reference, TRUE } from '../../../core/algebra/build.js'
import type { Binding, Column, Expression, Relation, SortKey } from '../../../core/algebra/operators.js'
import { BIGINT } from '../../../core/algebra/type.js'
import { columnsOf } from '../../../core/algebra/walk.js'
import type { LowerContext, NamedField, LoweredQuery } from '../scope.js'

export function bind(name: string, expression: Expression): Binding {
  return { column: freshColumn(name, expression.type), expression }
}

export function fieldsOf(columns: readonly Column[]): NamedField[] {
  return columns.map((column) => ({ name: column.name, value: reference(column) }))
}

export function extend(input: Relation, bindings: readonly Binding[]): Relation {
  return project(input, [...columnsOf(input).map(passThrough), ...bindings])
}

export function crossJoin(left: Relation, right: Relation): Relation {
  return { kind: 'join', type: 'inner', left, right, condition: TRUE }
}

/** Both inputs are projections, with columns that match by position. */
export function unionAll(
  left: Relation,
  right: Relation,
  columns: readonly Column[] = freshLike(columnsOf(left)),
): Relation {
  return { kind: 'set', operator: 'union', all: true, left, right, columns }
}

export function freshLike(columns: readonly Column[]): Column[] {
  return columns.map(({ name, type }) => freshColumn(name, type))
}

export function numbered(
  input: Relation,
  partition: readonly Expression[],
  order: readonly SortKey[],
): { relation: Relation; number: Expression } {
  const column = freshColumn('row_number', BIGINT)
  const relation: Relation = {
    kind: 'window',
    input,
    partition,
    order,
    calls: [{ column, call: { kind: 'rowNumber' } }],
  }
  return { relation, number: reference(column) }
}

/** The query's rows after its LIMIT. They may have more columns than its outputs. */
export function sliced({ relation, order, slice }: LoweredQuery): Relation {
  return slice ? { kind: 'limit', input: relation, order, slice } : relation
}

/** The order in which a query in FROM hands on its rows. */
export function orderHandedOn(
  { order, orderIsImplied, slice }: LoweredQuery,
  { rules }: LowerContext,
): LoweredQuery['order'] {
  return orderIsImplied || (rules.behaviour.subqueryOrder === 'underLimit' && !slice) ? [] : order
}

/** The query's rows, with its outputs only. */
export function rowsOf(query: LoweredQuery): Relation {
  const relation = sliced(query)
  const columns = columnsOf(relation)
  const exact =
    columns.length === query.outputs.length && columns.every((column, index) => column === query.outputs[index])
  return exact ? relation : project(relation, query.outputs.map(passThrough))
}

/** The same rows under fresh columns, for one more use of a common table or a view. */
export function anotherUse(query: LoweredQuery, relation: Relation): LoweredQuery {
  const outputs = query.outputs.map((column) => bind(column.name, reference(column)))
  const keys = query.order.map((key) => ({ key, ...bind('order', key.expression) }))
  return {
    relation: project(relation, [...outputs, ...keys.map(({ column, expression }) => ({ column, expression }))]),
    outputs: outputs.map(({ column }) => column),
    order: keys.map(({ key, column }) => ({ ...key, expression: reference(column) })),
  }
}
