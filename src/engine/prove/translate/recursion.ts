// The prover does not reason about recursion. It treats a recursive query as an unknown table, the same one wherever
// the query is written the same way.
import type { Relation, Table } from '../../../core/algebra/operators.js'
import { columnsOf, nodesBelow, outerColumns } from '../../../core/algebra/walk.js'
import { alike } from '../alike.js'
import { Unprovable } from '../form/bag.js'
import { unconstrainedTable } from '../form/tables.js'
import { castMayFail } from '../logic/scalar-encoder.js'

/** Whether the relation is uncorrelated, leaves the engine no choice and raises no error. */
function isPlain(relation: Relation): boolean {
  const { relations, expressions } = nodesBelow({ relations: [relation] })
  const chooses = [...relations].some(({ kind }) => kind === 'limit' || kind === 'window' || kind === 'aggregate')
  const mayFail = [...expressions].some(
    (node) =>
      node.kind === 'fail' || node.kind === 'scalar' || (node.kind === 'cast' && castMayFail(node.operand, node.type)),
  )
  return outerColumns(relation).size === 0 && !chooses && !mayFail
}

export class Recursions {
  private readonly known: { readonly relation: Relation; readonly table: Table }[] = []

  /** Takes every relation of `before`, and keeps the recursive ones. */
  constructor(relations: Iterable<Relation>) {
    for (const relation of relations) {
      if (relation.kind !== 'recursive' || !isPlain(relation)) continue
      this.known.push({ relation, table: unconstrainedTable(`#recursive ${this.known.length}`, columnsOf(relation)) })
    }
  }

  /**
   * The table that stands for a recursive query. Gives up on one that `before` does not have, since it might never end.
   */
  tableFor(relation: Relation): Table {
    const match = outerColumns(relation).size === 0 && this.known.find((other) => alike(other.relation, relation))
    if (!match) throw new Unprovable()
    return match.table
  }
}
