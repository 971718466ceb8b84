// Instantiates an `exists`: tries known rows for its variables, one variable at a time, so that a choice that cannot
// work is dropped early.
import type { Expression } from '../../../core/algebra/operators.js'
import { conjunctsOf } from '../../../core/algebra/build.js'
import type { Block, RowVariable } from '../form/bag.js'
import { containsNested } from '../form/nested.js'
import { and, substituter, TRUE, variablesOf } from '../form/scalar.js'
import { member } from '../form/tables.js'

export interface Instance {
  readonly condition: Expression
  /**
   * How many of its equations the solver's current assignment leaves undecided. An instance with none is the likeliest
   * to help.
   */
  readonly openEquations: number
  /** Whether the assignment makes all of it true. */
  readonly isMet: boolean
}

export interface TruthAssignment {
  truthOf(condition: Expression): boolean | undefined
  /** The rows to try for the variable. With `optional`, that includes rows that the table may not hold. */
  candidates(row: RowVariable, optional: boolean): readonly Expression[]
}

/** A variable, and the conjuncts that can be evaluated once it has a value. */
interface InstanceStep {
  readonly row: RowVariable
  readonly optional: boolean
  readonly conjuncts: readonly Expression[]
}

/** Values for the first few variables. */
interface Prefix {
  readonly values: ReadonlyMap<number, Expression>
  readonly condition: Expression
  /** The conjuncts of the last step. */
  readonly added: readonly { readonly conjunct: Expression; readonly isEquation: boolean }[]
  readonly longer: Map<Expression, Prefix>
}

const MAX_TRIALS = 120

/** Equations between aggregates are left out, as no assignment settles them before their rows are compared. */
function isPlainEquation(condition: Expression): boolean {
  if (condition.kind === 'same' && condition.right === TRUE) return isPlainEquation(condition.left)
  const isEquation = condition.kind === 'same' || (condition.kind === 'compare' && condition.operator === '=')
  return isEquation && !containsNested([condition], (reducer) => reducer !== 'exists')
}

export class Instances {
  private readonly steps: readonly InstanceStep[]
  private readonly root: Prefix = { values: new Map(), condition: TRUE, added: [], longer: new Map() }

  constructor({ rows, condition }: Block) {
    const conjuncts = conjunctsOf(condition)
    const lastOf = (conjunct: Expression): RowVariable | undefined =>
      rows.findLast(({ id }) => variablesOf(conjunct).has(id)) ?? rows[0]
    this.steps = rows.map((row) => ({
      row,
      optional: !conjuncts.includes(member(row.table, row.value)),
      conjuncts: conjuncts.filter((conjunct) => lastOf(conjunct) === row),
    }))
  }

  private extended(prefix: Prefix, { row, conjuncts }: InstanceStep, value: Expression): Prefix {
    let longer = prefix.longer.get(value)
    if (!longer) {
      const values = new Map(prefix.values).set(row.id, value)
      const filled = conjuncts.map(substituter(values))
      const added = filled.map((conjunct) => ({ conjunct, isEquation: isPlainEquation(conjunct) }))
      prefix.longer.set(
        value,
        (longer = { values, condition: and(prefix.condition, ...filled), added, longer: new Map() }),
      )
    }
    return longer
  }

  /** The instances that the assignment does not make false, with the likeliest first. */
  under(assignment: TruthAssignment, maxOpenEquations: number): Instance[] {
    const found: Instance[] = []
    let trials = 0
    const visit = (prefix: Prefix, sofar: Omit<Instance, 'condition'>): void => {
      const step = this.steps[prefix.values.size]
      if (!step) {
        found.push({ openEquations: sofar.openEquations, isMet: sofar.isMet, condition: prefix.condition })
        return
      }
      const options = assignment.candidates(step.row, step.optional).flatMap((value) => {
        if (++trials > MAX_TRIALS) return []
        const longer = this.extended(prefix, step, value)
        let { openEquations, isMet } = sofar
        for (const { conjunct, isEquation } of longer.added) {
          const truth = assignment.truthOf(conjunct)
          if (truth === false || (truth === undefined && isEquation && ++openEquations > maxOpenEquations)) return []
          isMet &&= truth === true
        }
        return [{ longer, openEquations, isMet }]
      })
      for (const option of options.sort((a, b) => a.openEquations - b.openEquations)) visit(option.longer, option)
    }
    visit(this.root, { openEquations: 0, isMet: true })
    return found.sort((a, b) => a.openEquations - b.openEquations)
  }
}
