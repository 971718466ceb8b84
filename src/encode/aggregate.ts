import { isFixedBy, isUniqueOn } from '../algebra/dependencies.js'
import { at } from '../algebra/lists.js'
import type { Relation } from '../algebra/operators.js'
import * as smt from '../smt/index.js'
import { prepareAggregate } from './aggregate-call.js'
import { type Cell, firstCell } from './cell.js'
import { type Bag, type Context, type Scope, scopesOf } from './context.js'
import { doomedAmong, type Group, groupRows } from './grouping.js'
import { type Member, membersOf, Ordering } from './ordering.js'
import { bagOf, using } from './rows.js'

export function encodeAggregate(
  context: Context,
  relation: Extract<Relation, { kind: 'aggregate' }>,
  outer: Scope | undefined,
): Bag {
  const keyExpressions = relation.keys.map(({ expression }) => expression)
  const input = context.relation(relation.input, outer)
  const scopes = scopesOf(context.layout(relation.input), input.rows, outer)
  const keys = scopes.map((scope) => keyExpressions.map((expression) => context.expression(expression, scope)))
  const { rows, mayFail } = using(input, keys)

  let groups: (Group & { cells: readonly Cell[] })[]
  if (keyExpressions.length === 0) {
    groups = [{ present: smt.TRUE, leader: 0, cells: [], members: () => membersOf(rows) }]
  } else if (isUniqueOn(relation.input, keyExpressions)) {
    groups = rows.map(({ present }, index) => ({
      present,
      leader: index,
      cells: at(keys, index),
      members: () => [{ index, when: smt.TRUE }],
    }))
  } else {
    groups = groupRows(context, rows, keys, keyExpressions)
  }

  const ordering = new Ordering(
    context,
    rows,
    rows.map(() => []),
    [],
  )
  const { positions } = context.layout(relation)
  const aggregates = relation.calls
    .filter(({ column }) => positions.has(column.id))
    .map(({ column, call }) => {
      const [operand] = call.operands
      const settled =
        call.name === 'any' &&
        !call.filter &&
        keyExpressions.length > 0 &&
        operand &&
        isFixedBy(relation.input, keyExpressions, operand)
      if (!settled) return prepareAggregate(context, call, column.type, { rows, scopes, ordering })
      // Every member has the same value, so there is nothing to choose.
      const cells = scopes.map((scope) => context.expression(operand, scope))
      return (members: readonly Member[]): Cell =>
        firstCell(
          members.slice(0, -1).map(({ index, when }) => [when, at(cells, index)]),
          at(cells, at(members, members.length - 1).index),
        )
    })

  const result = groups.map(({ present, leader, cells, members }) => {
    const own = members()
    const origin = keyExpressions.length === 0 ? 0 : at(rows, leader).origin
    return {
      present,
      cells: [...cells, ...aggregates.map((aggregate) => aggregate(own))],
      doomed: doomedAmong(rows, own),
      origin,
    }
  })
  return bagOf(result, mayFail)
}
