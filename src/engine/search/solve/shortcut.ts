// A cheaper comparison that is enough for a pass. If both queries sort and limit in the same way, their rows can be
// compared unsorted. If neither has duplicates, they can be compared as sets.
import { reference } from '../../../core/algebra/build.js'
import { isUniqueOn } from '../../../core/algebra/dependencies.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { Expression, SortKey } from '../../../core/algebra/operators.js'
import { asSetOfSpellings } from '../../../core/algebra/reshape.js'
import type { AlgebraQuery } from '../../../core/algebra/statement.js'
import { sameOrder, sameEquality } from '../../../core/algebra/type-compatibility.js'
import { withOutputs } from '../../bind/index.js'

/** If these two have the same rows, and the queries the same LIMIT and OFFSET, `after` refines `before`. */
export interface Shortcut {
  readonly before: AlgebraQuery
  readonly after: AlgebraQuery
  /** Neither has duplicates, so it is enough that each row of one is in the other. */
  readonly asSets: boolean
}

function sortAlike(left: SortKey, right: SortKey | undefined): boolean {
  return (
    left.descending === right?.descending &&
    left.nullsFirst === right.nullsFirst &&
    sameOrder(left.expression.type, right.expression.type)
  )
}

export function shortcutFor(before: AlgebraQuery, after: AlgebraQuery): Shortcut | undefined {
  if (
    before.slice?.withTies ||
    after.slice?.withTies ||
    !before.order.every((key, index) => sortAlike(key, after.order[index]))
  )
    return undefined
  const compared = ({ outputs, order }: AlgebraQuery): Expression[] => [
    ...outputs.map(reference),
    ...order.slice(0, before.order.length).map(({ expression }) => expression),
  ]
  const asSets =
    [before, after].every((query) => isUniqueOn(query.relation, compared(query))) &&
    zip(compared(before), compared(after)).every(([left, right]) => sameEquality(left.type, right.type))
  if (!asSets && before.order.length === 0 && !before.slice && !after.slice) return undefined
  const queries = [before, after].map((query) => {
    const { relation, outputs } = withOutputs(query, compared(query))
    return { relation: asSets ? asSetOfSpellings(relation) : relation, outputs, order: [] }
  })
  return { before: at(queries, 0), after: at(queries, 1), asSets }
}
