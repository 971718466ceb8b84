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

/** Rounds whose rows are certain cost little, such as those that count from 1 to 100. */
const MAX_CERTAIN_ROUNDS = 400

/** Whether no LIMIT can end a recursion early, so that an endless one is an error. `nodes` covers the statements. */
export function recursionRunsToTheEnd(statements: readonly Statement[], nodes: Nodes): boolean {
  return !statements.some(({ query }) => query?.slice) && ![...nodes.relations].some(({ kind }) => kind === 'limit')
}

export interface Unrolled {
  readonly bag: EncodedBag
  /** There are more rows than these. */
  readonly truncated: Term
  /** It never stops. */
  readonly endless: Term
}

/** A step only ever adds rows when given more, so a round that holds all rows of an earlier one comes back forever. */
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
