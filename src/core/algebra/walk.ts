// Ways to look inside the algebra: the columns, inputs and operands of a node, and everything below it.
import type {
  AggregateCall,
  Column,
  Expression,
  WindowFrame,
  Relation,
  Slice,
  SortKey,
  WindowCall,
} from './operators.js'
import type { Statement } from './statement.js'

export function columnsOf(relation: Relation): readonly Column[] {
  switch (relation.kind) {
    case 'scan':
    case 'values':
    case 'set':
    case 'recursive':
    case 'lastRound':
      return relation.columns
    case 'elements':
      return [relation.column]
    case 'filter':
    case 'distinct':
    case 'limit':
      return columnsOf(relation.input)
    case 'project':
      return relation.bindings.map(({ column }) => column)
    case 'join':
      return [...columnsOf(relation.left), ...columnsOf(relation.right)]
    case 'aggregate':
      return [...relation.keys, ...relation.calls].map(({ column }) => column)
    case 'window':
      return [...columnsOf(relation.input), ...relation.calls.map(({ column }) => column)]
  }
}

export function inputsOf(relation: Relation): readonly Relation[] {
  if ('input' in relation) return [relation.input]
  if ('left' in relation) return [relation.left, relation.right]
  return relation.kind === 'recursive' ? [relation.seed, relation.step] : []
}

/** The direct sub-expressions. A subquery's relation is not among them. */
export function operandsOf(expression: Expression): readonly Expression[] {
  if ('operands' in expression) return expression.operands
  if ('operand' in expression) return [expression.operand]
  if ('left' in expression) return [expression.left, expression.right]
  if (expression.kind === 'some') return [expression.condition]
  if (expression.kind !== 'case') return []
  return [...expression.branches.flatMap(({ when, then }) => [when, then]), expression.otherwise]
}

function given(...expressions: (Expression | undefined)[]): Expression[] {
  return expressions.filter((expression) => expression !== undefined)
}

export function expressionsOfOrder(order: readonly SortKey[], slice?: Slice): Expression[] {
  return [...order.map(({ expression }) => expression), ...given(slice?.count, slice?.offset)]
}

export function expressionsOfAggregate(call: AggregateCall): Expression[] {
  return [...call.operands, ...given(call.filter), ...expressionsOfOrder(call.order)]
}

export function expressionsOfWindow(call: WindowCall): Expression[] {
  const ofFrame = (frame: WindowFrame): Expression[] => given(frame.start, frame.end)
  if (call.kind === 'shift') return [call.operand, call.offset, call.fallback]
  if (call.kind === 'nth') return [call.operand, call.position, ...ofFrame(call.frame)]
  return call.kind === 'aggregate' ? [...expressionsOfAggregate(call.call), ...ofFrame(call.frame)] : []
}

/** The expressions that the operator itself evaluates. */
export function expressionsOf(relation: Relation): readonly Expression[] {
  switch (relation.kind) {
    case 'values':
      return relation.rows.flat()
    case 'filter':
    case 'join':
      return [relation.condition]
    case 'project':
      return relation.bindings.map(({ expression }) => expression)
    case 'aggregate':
      return [
        ...relation.keys.map(({ expression }) => expression),
        ...relation.calls.flatMap(({ call }) => expressionsOfAggregate(call)),
      ]
    case 'window':
      return [
        ...relation.partition,
        ...expressionsOfOrder(relation.order),
        ...relation.calls.flatMap(({ call }) => expressionsOfWindow(call)),
      ]
    case 'limit':
      return expressionsOfOrder(relation.order, relation.slice)
    default:
      return []
  }
}

export interface Nodes {
  readonly relations: ReadonlySet<Relation>
  readonly expressions: ReadonlySet<Expression>
}

/** Every node at or below the roots, subqueries included, each once. */
export function nodesBelow(roots: {
  readonly relations?: Iterable<Relation>
  readonly expressions?: Iterable<Expression>
}): Nodes {
  const relations = new Set<Relation>()
  const expressions = new Set<Expression>()
  const visitExpression = (expression: Expression): void => {
    if (expressions.has(expression)) return
    expressions.add(expression)
    if ('relation' in expression) visitRelation(expression.relation)
    operandsOf(expression).forEach(visitExpression)
  }
  const visitRelation = (relation: Relation): void => {
    if (relations.has(relation)) return
    relations.add(relation)
    inputsOf(relation).forEach(visitRelation)
    expressionsOf(relation).forEach(visitExpression)
  }
  for (const relation of roots.relations ?? []) visitRelation(relation)
  for (const expression of roots.expressions ?? []) visitExpression(expression)
  return { relations, expressions }
}

/** The relations that describe what the statement writes. */
export function writtenRelations({ writes }: Statement): Relation[] {
  return writes.flatMap(({ contents, touched, order }) =>
    [contents, touched, order?.numbered].filter((each) => each !== undefined),
  )
}

export function nodesOfStatement(statement: Statement): Nodes {
  const { query } = statement
  const written = writtenRelations(statement)
  return nodesBelow({
    relations: query ? [query.relation, ...written] : written,
    expressions: query ? expressionsOfOrder(query.order, query.slice) : [],
  })
}

const freeColumnsCache = new WeakMap<Relation | Expression, ReadonlySet<number>>()

function collectFree(
  node: Relation | Expression,
  parts: readonly ReadonlySet<number>[],
  inputs: readonly Relation[],
): ReadonlySet<number> {
  const free = new Set<number>()
  for (const part of parts) for (const id of part) free.add(id)
  if (free.size > 0) for (const input of inputs) for (const { id } of columnsOf(input)) free.delete(id)
  freeColumnsCache.set(node, free)
  return free
}

/** The ids of the columns that the expression reads, without those that its own subqueries produce. */
export function freeColumns(expression: Expression): ReadonlySet<number> {
  const known = freeColumnsCache.get(expression)
  if (known) return known
  if (expression.kind === 'column') return collectFree(expression, [new Set([expression.column.id])], [])
  const parts = operandsOf(expression).map(freeColumns)
  if (!('relation' in expression)) return collectFree(expression, parts, [])
  return collectFree(expression, [...parts, outerColumns(expression.relation)], [expression.relation])
}

/** The ids of the columns that the relation reads from outside itself. Empty unless it is correlated. */
export function outerColumns(relation: Relation): ReadonlySet<number> {
  const inputs = inputsOf(relation)
  return (
    freeColumnsCache.get(relation) ??
    collectFree(relation, [...inputs.map(outerColumns), ...expressionsOf(relation).map(freeColumns)], inputs)
  )
}
