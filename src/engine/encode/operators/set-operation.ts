// UNION, INTERSECT and EXCEPT.
import { at, zip } from '../../../core/algebra/lists.js'
import type { Column, Relation, RelationOf } from '../../../core/algebra/operators.js'
import { hasSpellings } from '../../../core/algebra/type.js'
import { columnsOf } from '../../../core/algebra/walk.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { allIdentical, type EncodedCell, keysOf } from '../values/cell.js'
import type { EncodedBag, EncodeContext, EncodedRow, RowScope } from '../context.js'
import { deduplicated, firstOf } from './grouping.js'
import { Ordering } from './ordering.js'
import { bagOf, onlyIf, using, withCells } from './rows.js'

/** The rows of `input` laid out as those of `target`, whose columns match its own by position. */
export function renamed(
  context: EncodeContext,
  input: Relation,
  target: Relation,
  outer: RowScope | undefined,
): EncodedBag {
  const { rows, mayFail } = context.relation(input, outer)
  const [from, to] = [context.layout(input), context.layout(target)]
  const positions = zip(columnsOf(target), columnsOf(input)).flatMap(([column, source]) =>
    to.positions.has(column.id) ? [from.positions.get(source.id) ?? -1] : [],
  )
  return {
    rows: rows.map((row) =>
      withCells(
        row,
        positions.map((position) => at(row.cells, position)),
      ),
    ),
    mayFail,
  }
}

export function usingAllCells(bag: EncodedBag): EncodedBag {
  return using(
    bag,
    bag.rows.map(({ cells }) => cells),
  )
}

/** For each of `rows`, whether it is there and equal to `cells`. */
export function copiesOf(
  context: EncodeContext,
  cells: readonly EncodedCell[],
  rows: readonly EncodedRow[],
  columns: readonly Column[],
): Term[] {
  context.spend(rows.length)
  const keys = keysOf(cells, columns)
  return rows.map((row) => smt.and(row.present, allIdentical(keys, keysOf(row.cells, columns))))
}

/**
 * For INTERSECT ALL and EXCEPT ALL on case-insensitive text: the engine counts equal rows and repeats any one of them,
 * so 'a' may come back as 'A'.
 */
function respelled(
  context: EncodeContext,
  row: EncodedRow,
  rows: readonly EncodedRow[],
  columns: readonly Column[],
): EncodedRow {
  if (!columns.some(({ type }) => hasSpellings(type))) return row
  const copies = copiesOf(context, row.cells, rows, columns)
    .map((when, index) => ({ index, when }))
    .filter(({ when }) => when !== smt.FALSE)
  const ordering = new Ordering(
    context,
    rows,
    rows.map(() => []),
    [],
    !context.choosesSpellings,
  )
  return withCells(
    row,
    row.cells.map((own, position) => firstOf(copies, ordering, (index) => at(at(rows, index).cells, position), own)),
  )
}

export function encodeSet(
  context: EncodeContext,
  relation: RelationOf<'set'>,
  outer: RowScope | undefined,
): EncodedBag {
  const { operator, all, columns } = relation
  const sides = [relation.left, relation.right].map((input) => renamed(context, input, relation, outer))
  const [left, right] =
    operator === 'union' && all
      ? [at(sides, 0), at(sides, 1)]
      : [usingAllCells(at(sides, 0)), usingAllCells(at(sides, 1))]
  if (operator === 'union') {
    const rows = [...left.rows, ...right.rows]
    return bagOf(all ? rows : deduplicated(context, rows, columns), left.mayFail, right.mayFail)
  }

  // With ALL, the k-th copy on the left is matched if the right has k copies.
  const rows = (all ? left.rows : deduplicated(context, left.rows, columns)).map((row, index) => {
    const earlier = all ? smt.count(copiesOf(context, row.cells, left.rows.slice(0, index), columns)) : smt.ZERO
    const matched = smt.less(earlier, smt.count(copiesOf(context, row.cells, right.rows, columns)))
    return onlyIf(
      all ? respelled(context, row, left.rows, columns) : row,
      operator === 'intersect' ? matched : smt.not(matched),
    )
  })
  return bagOf(rows, left.mayFail, right.mayFail)
}
