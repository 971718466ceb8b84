// Rewrites that keep a relation's meaning and columns, and make its encoding smaller.
import { and, conjunctsOf, filter, project } from './build.js'
import type { Expression, Relation } from './operators.js'
import { hasSpellings } from './type.js'
import { columnsOf, freeColumns, operandsOf } from './walk.js'

function memoised(rewrite: (relation: Relation) => Relation): (relation: Relation) => Relation {
  const cache = new WeakMap<Relation, Relation>()
  return (relation) => {
    const result = cache.get(relation) ?? rewrite(relation)
    cache.set(relation, result)
    return result
  }
}

/** Whether the expression is small and cannot raise an error, so that it is safe to evaluate it earlier. */
function isPlain(expression: Expression, depth: number = 4): boolean {
  if (expression.kind === 'fail' || 'relation' in expression || depth === 0) return false
  return operandsOf(expression).every((operand) => isPlain(operand, depth - 1))
}

function pushedInto(relation: Relation, conditions: readonly Expression[]): Relation {
  if (conditions.length === 0) return relation
  if (relation.kind !== 'join' || relation.type === 'full') return filter(relation, and(...conditions))
  const rightIds = columnsOf(relation.right).map(({ id }) => id)
  const onRight = conditions.filter((condition) => rightIds.some((id) => freeColumns(condition).has(id)))
  const left = pushedInto(
    relation.left,
    conditions.filter((condition) => !onRight.includes(condition)),
  )
  if (relation.type === 'left') return filter({ ...relation, left }, and(...onRight))
  return { ...relation, left, condition: and(relation.condition, ...onRight) }
}

/** Moves a filter's conditions into the joins below it, where an equality on a key saves rows. */
export const withConditionsInJoins = memoised((relation) => {
  if (relation.kind !== 'filter' || relation.input.kind !== 'join' || relation.input.type === 'full') return relation
  const conditions = conjunctsOf(relation.condition)
  const joined = pushedInto(
    relation.input,
    conditions.filter((condition) => isPlain(condition)),
  )
  return filter(joined, and(...conditions.filter((condition) => !isPlain(condition))))
})

/**
 * For an operator that only removes duplicates (DISTINCT, UNION, a bare GROUP BY): the same rows with the duplicates
 * left in.
 */
function undeduplicated(relation: Relation): Relation | undefined {
  if (relation.kind === 'distinct') return relation.input
  if (relation.kind === 'set' && relation.operator === 'union') return { ...relation, all: true }
  const onlyGroups = relation.kind === 'aggregate' && relation.keys.length > 0 && relation.calls.length === 0
  return onlyGroups ? project(relation.input, relation.keys) : undefined
}

/** A cheaper relation with the same set of rows, for places such as EXISTS where duplicates do not matter. */
export const asSet: (relation: Relation) => Relation = memoised((relation) => {
  const inner = columnsOf(relation).some(({ type }) => hasSpellings(type)) ? undefined : undeduplicated(relation)
  const current = inner ?? relation
  if (current.kind === 'set' && current.operator === 'union' && current.all)
    return { ...current, left: asSet(current.left), right: asSet(current.right) }
  if (inner) return asSet(inner)
  if (current.kind === 'filter' || current.kind === 'project') {
    const input = asSet(current.input)
    return input === current.input ? current : { ...current, input }
  }
  if (current.kind !== 'join') return current
  const [left, right] = [asSet(current.left), asSet(current.right)]
  return left === current.left && right === current.right ? current : { ...current, left, right }
})

/** Like `asSet`, but also drops an outermost DISTINCT on case-insensitive text, so that both 'a' and 'A' may remain. */
export const asSetOfSpellings: (relation: Relation) => Relation = memoised((relation) => {
  if (relation.kind === 'project' && relation.bindings.every(({ expression }) => expression.kind === 'column')) {
    return project(asSetOfSpellings(relation.input), relation.bindings)
  }
  return asSet(undeduplicated(relation) ?? relation)
})
