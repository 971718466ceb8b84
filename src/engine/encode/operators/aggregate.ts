// GROUP BY.
import { isFixedBy, isUniqueOn } from '../../../core/algebra/dependencies.js'
import { at } from '../../../core/algebra/lists.js'
import type { AggregateCall, Expression, RelationOf } from '../../../core/algebra/operators.js'
import * as smt from '../../smt/index.js'
import { prepareAggregate } from './aggregate-call.js'
import { type EncodedCell, firstCell } from '../values/cell.js'
import { type EncodedBag, type EncodeContext, type RowScope, scopesOf } from '../context.js'
import { errorAmong, type RowGroup, groupRows } from './grouping.js'
import { type GroupMember, membersOf, Ordering } from './ordering.js'
import { bagOf, using } from './rows.js'

/** What the input's unique keys say about its groups, which can save much of the encoding. */
interface GroupingPlan {
  /** The grouping keys that have to be compared. The other keys follow from them. */
  readonly deciding: readonly Expression[]
  readonly groupsAreRows: boolean
  /** Bare columns that are the same throughout a group, so that there is nothing to choose. */
  readonly settled: ReadonlySet<AggregateCall>
}

const plans = new WeakMap<RelationOf<'aggregate'>, GroupingPlan>()

function planOf(relation: RelationOf<'aggregate'>): GroupingPlan {
  const known = plans.get(relation)
  if (known) return known
  const { input } = relation
  const keys = relation.keys.map(({ expression }) => expression)
  const deciding = keys.reduceRight((kept, key) => {
    const others = kept.filter((other) => other !== key)
    return others.length > 0 && isFixedBy(input, others, key) ? others : kept
  }, keys)
  const isSettled = ({ name, filter, operands }: AggregateCall): boolean =>
    name === 'any' && !filter && keys.length > 0 && operands.every((operand) => isFixedBy(input, keys, operand))
  const plan = {
    deciding,
    groupsAreRows: isUniqueOn(input, keys),
    settled: new Set(relation.calls.map(({ call }) => call).filter(isSettled)),
  }
  plans.set(relation, plan)
  return plan
}

/** The value of a cell that is known to be the same on every row of the group. */
function shared(members: readonly GroupMember[], cell: (index: number) => EncodedCell): EncodedCell {
  return firstCell(
    members.slice(0, -1).map(({ index, when }) => [when, cell(index)]),
    cell(at(members, members.length - 1).index),
  )
}

export function encodeAggregate(
  context: EncodeContext,
  relation: RelationOf<'aggregate'>,
  outer: RowScope | undefined,
): EncodedBag {
  const { deciding, groupsAreRows, settled } = planOf(relation)
  const keyExpressions = relation.keys.map(({ expression }) => expression)
  const input = context.relation(relation.input, outer)
  const scopes = scopesOf(context.layout(relation.input), input.rows, outer)
  const keys = scopes.map((scope) => keyExpressions.map((expression) => context.expression(expression, scope)))
  const { rows, mayFail } = using(input, keys)
  const decidingCells = keys.map((own) => deciding.map((key) => at(own, keyExpressions.indexOf(key))))

  let groups: (RowGroup & { cells: readonly EncodedCell[] })[]
  if (keyExpressions.length === 0) {
    groups = [{ present: smt.TRUE, leader: 0, cells: [], members: () => membersOf(rows) }]
  } else if (groupsAreRows) {
    groups = rows.map(({ present }, index) => ({
      present,
      leader: index,
      cells: at(decidingCells, index),
      members: () => [{ index, when: smt.TRUE }],
    }))
  } else {
    groups = groupRows(context, rows, decidingCells, deciding)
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
      if (!settled.has(call)) return prepareAggregate(context, call, column.type, { rows, scopes, ordering })
      const cells = scopes.map((scope) => context.expression(at(call.operands, 0), scope))
      return (members: readonly GroupMember[]): EncodedCell => shared(members, (index) => at(cells, index))
    })

  const result = groups.map(({ present, leader, cells, members }) => {
    const own = members()
    const shown = keyExpressions.map(
      (key, position) => cells[deciding.indexOf(key)] ?? shared(own, (index) => at(at(keys, index), position)),
    )
    const origin = keyExpressions.length === 0 ? 0 : at(rows, leader).origin
    return {
      present,
      cells: [...shown, ...aggregates.map((aggregate) => aggregate(own))],
      raisesError: errorAmong(rows, own),
      origin,
    }
  })
  return bagOf(result, mayFail)
}
