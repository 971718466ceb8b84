// In SQLite a subquery sees the rows that its own statement has written so far, in an order that is not promised.
import { createHash } from 'node:crypto'
import type { Expression, RelationOf, Table } from '../../../core/algebra/operators.js'
import { nodesBelow, outerColumns } from '../../../core/algebra/walk.js'
import type { Values } from './rows.js'

export function scansOf(table: Table, value: Expression): RelationOf<'scan'>[] {
  const { relations } = nodesBelow({ expressions: [value] })
  return [...relations].filter((relation) => relation.kind === 'scan').filter((scan) => scan.table === table)
}

/** Whether a subquery that runs again for each row reads one of these columns. Any other runs once, at the start. */
export function rereads(table: Table, positions: readonly number[], value: Expression): boolean {
  return [...nodesBelow({ expressions: [value] }).expressions].some((part) => {
    if (!('relation' in part) || outerColumns(part.relation).size === 0) return false
    const changing = scansOf(table, part).flatMap(({ columns }) => positions.map((position) => columns[position]?.id))
    const { expressions } = nodesBelow({ expressions: [part] })
    return [...expressions].some((read) => read.kind === 'column' && changing.includes(read.column.id))
  })
}

/**
 * An unknown value in place of `snapshot`, which is what the expression gives on the table as it was. It is the same in
 * two statements only if they spell `syntax` alike.
 */
export function readingOwnWrites(syntax: unknown, snapshot: Expression, row: Values): Expression {
  const spelling = JSON.stringify(syntax, (key, value: unknown) =>
    key === 'at' || key === 'quoted' ? undefined : value,
  )
  const digest = createHash('sha256').update(spelling).digest('hex').slice(0, 12)
  const name = `a subquery that sees its own statement's writes (${digest})`
  return { kind: 'opaque', name, operands: [snapshot, ...row], nulls: 'unknown', type: snapshot.type }
}
