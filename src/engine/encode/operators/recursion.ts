// WITH RECURSIVE, unrolled for a limited number of rounds.
import type { RelationOf } from '../../../core/algebra/operators.js'
import type { Statement } from '../../../core/algebra/statement.js'
import type { Nodes } from '../../../core/algebra/walk.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term, TRUE } from '../../smt/index.js'
import { allIdentical } from '../values/cell.js'
import type { EncodedBag, EncodeContext, EncodedRow, RowScope } from '../context.js'
import { deduplicated } from './grouping.js'
import { anyPresent, bagOf, onlyIf } from './rows.js'
import { copiesOf, renamed, usingAllCells } from './set-operation.js'

/** The limit for rounds whose rows do not depend on the data, as when counting from 1 to 100. Those cost little. */
const MAX_CERTAIN_ROUNDS = 400

/** Whether no LIMIT can end a recursion early, so that an endless one is an error. `nodes` covers the statements. */
export function recursionRunsToTheEnd(statements: readonly Statement[], nodes: Nodes): boolean {
  return !statements.some(({ query }) => query?.slice) && ![...nodes.relations].some(({ kind }) => kind === 'limit')
}

export interface Unrolled {
  readonly bag: EncodedBag
  /** Holds where the recursion goes on beyond the rounds that were encoded. */
  readonly truncated: Term
  /** Holds where the recursion never stops. */
  readonly endless: Term
}

/**
 * Whether the last round contains all rows of an earlier one. More rows in a round never give fewer in the next, so the
 * recursion then never ends.
 */
function repeats(last: readonly EncodedRow[], earlier: readonly (readonly EncodedRow[])[]): Term {
  const isInLast = (row: EncodedRow): Term =>
    smt.any(last.map((other) => smt.and(other.present, allIdentical(row.cells, other.cells))))
  return smt.any(
    earlier.map((round) =>
      smt.and(anyPresent(round), smt.all(round.map((row) => smt.implies(row.present, isInLast(row))))),
    ),
  )
}

/**
 * `inRound` evaluates `encode` with the given rows as the last round.
 * With `runsToTheEnd`, no LIMIT can stop the recursion early, so an endless one counts as an error.
 */
export function unroll(
  context: EncodeContext,
  relation: RelationOf<'recursive'>,
  outer: RowScope | undefined,
  runsToTheEnd: boolean,
  inRound: (rows: readonly EncodedRow[], encode: () => EncodedBag) => EncodedBag,
): Unrolled {
  const rounds: (readonly EncodedRow[])[] = []
  const failures: Term[] = []
  const newRows = (bag: EncodedBag): readonly EncodedRow[] => {
    const { rows, mayFail } = usingAllCells(bag)
    failures.push(mayFail)
    if (relation.all) return rows
    const seen = rounds.flat()
    const unseen = deduplicated(context, rows, relation.columns).map((row) =>
      onlyIf(row, smt.not(smt.any(copiesOf(context, row.cells, seen, relation.columns)))),
    )
    return bagOf(unseen).rows
  }

  let current = newRows(renamed(context, relation.seed, relation, outer))
  let endless = FALSE
  while (current.length > 0) {
    const certain = current.every(({ present }) => present === TRUE)
    const isLast = rounds.length >= (certain ? MAX_CERTAIN_ROUNDS : context.state.recursionDepth)
    if (relation.all && runsToTheEnd && (certain || isLast))
      endless = repeats(current, certain ? rounds.slice(-8) : rounds)
    if (isLast || endless === TRUE) break
    rounds.push(current)
    current = newRows(inRound(current, () => renamed(context, relation.step, relation, outer)))
  }
  if (current.length === 0) endless = FALSE
  const rest = current.map((row) => ({ ...row, raisesError: smt.or(row.raisesError, endless) }))
  return {
    bag: bagOf([...rounds.flat(), ...rest], endless, ...failures),
    endless,
    truncated: smt.and(anyPresent(current), smt.not(endless)),
  }
}
