// CamelCasePlugin also renames the members of JSON in a result. Where a query builds JSON only to return it, the same
// renaming can be made where each object is built.
import type { Expression, Relation } from '../../core/algebra/operators.js'
import type { AlgebraQuery } from '../../core/algebra/statement.js'
import { columnsOf, expressionsOfOrder, type Nodes, nodesOfStatement, operandsOf } from '../../core/algebra/walk.js'
import type { SqlType } from '../../core/algebra/type.js'
import type { CamelCaseKeys } from '../../core/pair/pair.js'
import { resultKey } from '../../sql/drivers/result-keys.js'

function isJson({ type }: { readonly type: SqlType }): boolean {
  return type.kind === 'json' || (type.kind === 'array' && isJson({ type: type.element }))
}

/** The names of the members, if the expression builds an object. */
function keysOf(node: Expression): (string | undefined)[] {
  if (node.kind !== 'call' || node.name !== 'buildObject') return []
  return node.operands
    .filter((_, index) => index % 2 === 0)
    .map((key) => (key.kind === 'constant' && typeof key.value === 'string' ? key.value : undefined))
}

/** The plugin looks into the objects of an array, but not into an array in an array. */
function mayBeArray(value: Expression, nodes: Nodes): boolean {
  if (!isJson(value) || (value.kind === 'constant' && value.value === null)) return false
  if (value.kind === 'call') return value.name !== 'buildObject'
  if (value.kind === 'cast') return mayBeArray(value.operand, nodes)
  if (value.kind === 'case')
    return [...value.branches.map(({ then }) => then), value.otherwise].some((option) => mayBeArray(option, nodes))
  if (value.kind !== 'column') return true
  const definition = [...nodes.relations]
    .flatMap((relation) => (relation.kind === 'project' ? relation.bindings : []))
    .find(
      ({ column, expression }) =>
        column.id === value.column.id && (expression.kind !== 'column' || expression.column.id !== column.id),
    )
  return !definition || mayBeArray(definition.expression, nodes)
}

function readsJson(node: Expression, nodes: Nodes): boolean {
  if (node.kind === 'case' || node.kind === 'isNull' || !operandsOf(node).some(isJson)) return false
  if (node.kind === 'cast') return !isJson(node)
  if (node.kind !== 'call') return true
  if (node.name === 'buildArray') return node.operands.some((element) => mayBeArray(element, nodes))
  return node.name !== 'buildObject'
}

function comparesJson(node: Relation, nodes: Nodes): boolean {
  if (node.kind === 'limit') return expressionsOfOrder(node.order).some(isJson)
  if (node.kind === 'aggregate')
    return (
      node.keys.some(({ expression }) => isJson(expression)) ||
      node.calls.some(
        ({ call }) =>
          expressionsOfOrder(call.order).some(isJson) ||
          (call.operands.some(isJson) &&
            (call.name !== 'list' || call.distinct || call.operands.some((element) => mayBeArray(element, nodes)))),
      )
    )
  const keepsRows = node.kind === 'set' && node.operator === 'union' && node.all
  return ['distinct', 'set', 'window', 'recursive'].includes(node.kind) && !keepsRows && columnsOf(node).some(isJson)
}

function canRename(query: AlgebraQuery, nodes: Nodes, keys: CamelCaseKeys): boolean {
  const keepsMembersApart = (node: Expression): boolean => {
    const names = keysOf(node)
    return new Set(names.flatMap((name) => (name === undefined ? [] : resultKey(name, keys)))).size === names.length
  }
  return (
    !expressionsOfOrder(query.order).some(isJson) &&
    [...nodes.expressions].every((node) => keepsMembersApart(node) && !readsJson(node, nodes)) &&
    ![...nodes.relations].some((node) => comparesJson(node, nodes))
  )
}

/** A copy of the tree with some nodes replaced. What holds none of them keeps its identity, as tables must. */
function replaced<Tree>(tree: Tree, replacements: Map<unknown, unknown>): Tree {
  if (typeof tree !== 'object' || tree === null) return tree
  if (!replacements.has(tree)) {
    replacements.set(tree, tree)
    const entries = Object.entries(tree) as [string, unknown][]
    const parts = entries.map(([key, part]) => [key, replaced(part, replacements)] as const)
    if (parts.some(([, part], index) => part !== entries[index]?.[1]))
      replacements.set(
        tree,
        Array.isArray(tree) ? parts.map(([, part]) => part) : { ...tree, ...Object.fromEntries(parts) },
      )
  }
  return replacements.get(tree) as Tree
}

function renamed(query: AlgebraQuery, nodes: Nodes, keys: CamelCaseKeys): AlgebraQuery | undefined {
  const replacements = new Map<unknown, unknown>()
  const names = [...nodes.expressions].flatMap((node) =>
    operandsOf(node).filter((_, index) => index % 2 === 0 && keysOf(node).length > 0),
  )
  for (const name of names)
    if (name.kind === 'constant' && typeof name.value === 'string')
      replacements.set(name, { ...name, value: resultKey(name.value, keys) })
  return canRename(query, nodes, keys) ? replaced(query, replacements) : undefined
}

/** The queries with their JSON keys as the caller sees them. Undefined if that cannot be done, or would not help. */
export function withCallersJsonKeys(
  queries: readonly [AlgebraQuery, AlgebraQuery],
  keys: readonly [CamelCaseKeys, CamelCaseKeys],
): [AlgebraQuery, AlgebraQuery] | undefined {
  const nodesOf = (query: AlgebraQuery): Nodes => nodesOfStatement({ query, writes: [] })
  const namesIn = ({ expressions }: Nodes): string => [...expressions].flatMap(keysOf).sort().join()
  const [earlier, later] = [nodesOf(queries[0]), nodesOf(queries[1])]
  if (namesIn(earlier) === namesIn(later)) return undefined
  const [before, after] = [renamed(queries[0], earlier, keys[0]), renamed(queries[1], later, keys[1])]
  return before && after && [before, after]
}
