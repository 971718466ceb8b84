// Chooses the known rows to try for the variables of an `exists` that an assignment takes to be false.
import type { Expression } from '../../algebra/operators.js'
import type { Block, Row } from '../form/bag.js'
import { and, conjunctsOf, substituter, TRUE, variablesOf } from '../form/scalar.js'
import { member } from '../form/tables.js'

export interface Instance {
  readonly condition: Expression
  /** How many of its equations the assignment leaves open. With none, it is a likely witness. */
  readonly doubts: number
}

export interface Assignment {
  truthOf(condition: Expression): boolean | undefined
  /** With `optional`, also rows that the table may not hold. */
  candidates(row: Row, optional: boolean): readonly Expression[]
}

const MAX_TRIALS = 200

function isEquation(condition: Expression): boolean {
  if (condition.kind === 'compare') return condition.operator === '='
  return condition.kind === 'same' && (condition.right !== TRUE || isEquation(condition.left))
}

/** The block's condition on each choice of rows that the assignment does not rule out, the likeliest first. */
export function instancesOf(block: Block, assignment: Assignment, maxDoubts: number): Instance[] {
  const found: Instance[] = []
  const required = new Set(conjunctsOf(block.condition))
  let trials = 0

  const extend = (
    rows: readonly Row[],
    values: ReadonlyMap<number, Expression>,
    waiting: readonly Expression[],
    settled: Instance,
  ): void => {
    const [row, ...later] = rows
    if (!row) {
      found.push(settled)
      return
    }
    const isReady = (conjunct: Expression): boolean => later.every(({ id }) => !variablesOf(conjunct).has(id))
    const [ready, rest] = [waiting.filter(isReady), waiting.filter((conjunct) => !isReady(conjunct))]
    const options = assignment.candidates(row, !required.has(member(row.table, row.value))).flatMap((candidate) => {
      if (++trials > MAX_TRIALS) return []
      const bound = new Map(values).set(row.id, candidate)
      const conjuncts = ready.map(substituter(bound))
      const truths = conjuncts.map((conjunct) => assignment.truthOf(conjunct))
      const doubts =
        settled.doubts +
        conjuncts.filter((conjunct, index) => truths[index] === undefined && isEquation(conjunct)).length
      return truths.includes(false) || doubts > maxDoubts
        ? []
        : [{ bound, doubts, condition: and(settled.condition, ...conjuncts) }]
    })
    for (const option of options.sort((a, b) => a.doubts - b.doubts)) extend(later, option.bound, rest, option)
  }

  extend(block.rows, new Map(), [...required], { condition: TRUE, doubts: 0 })
  return found.sort((a, b) => a.doubts - b.doubts)
}
