// Equal values can be written differently: 'a' and 'A' under some collations, or 1.0 and 1.00. Where the engine picks
// one of them, as in GROUP BY, the normal form does not track which. This finds the statements in which that could
// show, and which therefore cannot be proved.
import type { AggregateCall, Column, Expression, Relation } from '../../core/algebra/operators.js'
import type { Statement } from '../../core/algebra/statement.js'
import { hasSpellings } from '../../core/algebra/type.js'
import { columnsOf, nodesOfStatement, operandsOf } from '../../core/algebra/walk.js'
import { sameCollation } from '../../core/algebra/type-compatibility.js'

function hasOpenScale({ type }: Expression): boolean {
  return type.kind === 'decimal' && type.scale === undefined
}

function aggregateCallsOf(relation: Relation): AggregateCall[] {
  if (relation.kind === 'aggregate') return relation.calls.map(({ call }) => call)
  return relation.kind === 'window'
    ? relation.calls.flatMap(({ call }) => (call.kind === 'aggregate' ? [call.call] : []))
    : []
}

/** The columns whose spelling may be the engine's pick from a group. */
function pickedColumns(relations: ReadonlySet<Relation>, isPicked: (expression: Expression) => boolean): Column[] {
  return [...relations].flatMap((relation) => {
    if (relation.kind === 'project')
      return relation.bindings.filter(({ expression }) => isPicked(expression)).map(({ column }) => column)
    if (relation.kind === 'window') return relation.calls.map(({ column }) => column)
    if (relation.kind === 'values') return relation.rows.flat().some(isPicked) ? relation.columns : []
    return ['aggregate', 'distinct', 'set', 'recursive'].includes(relation.kind) ? columnsOf(relation) : []
  })
}

/** INTERSECT ALL and EXCEPT ALL repeat one copy of a row, where the normal form keeps each. */
function repeatsOneSpelling(relation: Relation): boolean {
  if (relation.kind !== 'set' || !relation.all || relation.operator === 'union') return false
  return relation.columns.some(({ type }) => hasSpellings(type))
}

/** Whether the statement passes a picked spelling, a number of no fixed scale or a JSON value to something that can tell. */
export function dependsOnWrittenForm(statement: Statement): boolean {
  const { relations, expressions } = nodesOfStatement(statement)
  const picked = new Set<number>()
  const isPicked = (expression: Expression): boolean => {
    if (!hasSpellings(expression.type)) return false
    if (expression.kind === 'column') return picked.has(expression.column.id)
    if (expression.kind === 'scalar') return columnsOf(expression.relation).some(({ id }) => picked.has(id))
    return (expression.kind === 'case' || expression.kind === 'cast') && operandsOf(expression).some(isPicked)
  }
  for (let size = -1; size < picked.size;) {
    size = picked.size
    for (const { id, type } of pickedColumns(relations, isPicked)) if (hasSpellings(type)) picked.add(id)
  }

  const readsPrint = ({ kind, type }: Expression, operand: Expression): boolean => {
    const isPrinted = kind === 'cast' && type.kind === 'text'
    return hasOpenScale(operand)
      ? isPrinted || kind === 'opaque'
      : isPrinted && (operand.type.kind === 'json' || operand.type.kind === 'array')
  }
  const readsSpelling = (expression: Expression, operand: Expression): boolean => {
    if (expression.kind === 'compare' || expression.kind === 'same')
      return !sameCollation(expression.left.type, operand.type)
    if (expression.kind === 'case' || expression.kind === 'cast') return !sameCollation(expression.type, operand.type)
    return expression.kind !== 'isNull'
  }
  const collected = [...relations]
    .flatMap(aggregateCallsOf)
    .filter(({ name }) => name === 'list' || name === 'join' || typeof name === 'object')
  return (
    [...relations].some(repeatsOneSpelling) ||
    [...expressions].some((expression) =>
      operandsOf(expression).some(
        (operand) => readsPrint(expression, operand) || (isPicked(operand) && readsSpelling(expression, operand)),
      ),
    ) ||
    collected.some(({ name, operands }) =>
      operands.some((operand) => (name !== 'list' && hasOpenScale(operand)) || isPicked(operand)),
    ) ||
    statement.writes.some(({ contents }) => columnsOf(contents).some(({ id }) => picked.has(id)))
  )
}
