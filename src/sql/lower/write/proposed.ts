// The rows that an INSERT proposes: what BEFORE triggers make of them, and the order in which they are inserted.
import { and, filter, freshColumn, integer, project, reference, same, TRUE } from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { Relation, SortKey } from '../../../core/algebra/operators.js'
import { BIGINT, BOOLEAN } from '../../../core/algebra/type.js'
import { columnsOf } from '../../../core/algebra/walk.js'
import { bind, freshLike, numbered } from '../query/relations.js'
import type { Cause, WriteEffects } from './effects.js'
import { asTableRows, exactly, type Values } from './rows.js'

export type Direction = Omit<SortKey, 'expression'>

export interface Proposed {
  /** Has the table's columns, and then a sort key for each of `directions`. */
  readonly relation: Relation
  readonly directions: readonly Direction[]
  /** Whether the statement asks for that order. */
  readonly promised: boolean
}

export function valuesOf(relation: Relation): Values {
  return columnsOf(relation).map(reference)
}

/** The sort keys in the last columns of proposed rows. */
export function trailingOrder(relation: Relation, directions: readonly Direction[]): SortKey[] {
  const values = valuesOf(relation)
  return directions.map(({ descending, nullsFirst }, index) => ({
    expression: at(values, values.length - directions.length + index),
    descending,
    nullsFirst,
  }))
}

/** The rows that BEFORE triggers let through, as they leave them. Sort keys are kept. */
export function pastTriggers(rows: Relation, effects: WriteEffects, cause: Cause): Relation {
  const all = valuesOf(rows)
  const next = all.slice(0, effects.target.table.columns.length)
  const { values, kept } = effects.afterTriggers(cause, { next })
  if (values === next && kept === TRUE) return rows
  const bindings = zip(freshLike(columnsOf(rows)), [...values, ...all.slice(next.length)])
  return project(
    filter(rows, kept),
    bindings.map(([column, expression]) => ({ column, expression })),
  )
}

/** The rows of a VALUES list are inserted as they are written, so their position is their sort key. */
function withSortKeys({ relation, directions }: Proposed): Omit<Proposed, 'promised'> {
  if (relation.kind !== 'values') {
    const bindings = valuesOf(relation).map((value) => bind('proposed', value))
    return { relation: project(relation, bindings), directions }
  }
  const columns = [...freshLike(relation.columns), freshColumn('position', BIGINT)]
  return {
    relation: { kind: 'values', columns, rows: relation.rows.map((row, index) => [...row, integer(index + 1)]) },
    directions: [{ descending: false, nullsFirst: false }],
  }
}

/** The proposed rows, each followed by its position. With `added`, only those that are among them count. */
export function inInsertedOrder(proposed: Proposed, effects: WriteEffects, cause: Cause, added?: Relation): Relation {
  const { table } = effects.target
  const keyed = withSortKeys(proposed)
  const rows = pastTriggers(keyed.relation, effects, cause)
  if (rows.kind === 'values' && !added) return rows
  const values = valuesOf(rows).slice(0, table.columns.length)
  const others = added && asTableRows(table, added, valuesOf(added))
  const twins =
    others && filter(others, and(...zip(values, valuesOf(others)).map(([a, b]) => same(exactly(a), exactly(b)))))
  const inserted = twins ? filter(rows, { kind: 'exists', relation: twins, type: BOOLEAN }) : rows
  const { relation, number } = numbered(inserted, [], trailingOrder(rows, keyed.directions))
  return project(
    relation,
    [...values, number].map((value) => bind('inserted', value)),
  )
}
