import { conjunctsOf } from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import { definitionOf } from '../form/nested.js'
import { and, FALSE, isNull, not, TRUE, unknownsIn, variable, type UnknownCall } from '../form/scalar.js'
import type { UnsatCheck } from '../logic/dependence.js'
import type { ScalarEncoder } from '../logic/scalar-encoder.js'
import { QuestionTooHard, type StepBudget } from '../logic/step-budget.js'
import { ProofSolver } from '../solver/solver.js'

/** If the term is an `exists`: that it is false when an argument is NULL which its rows are compared with. */
function nullArguments(term: UnknownCall): Expression[] {
  const definition = definitionOf(term)
  if (definition?.reducer !== 'exists') return []
  const compared = conjunctsOf(at(definition.part, 0).condition).flatMap((test) =>
    test.kind === 'same' && test.right === TRUE && test.left.kind === 'compare' ? operandsOf(test.left) : [],
  )
  return zip(definition.parameters, term.operands)
    .filter(([parameter]) => compared.includes(variable(parameter)))
    .map(([, argument]) => not(and(term, isNull(argument))))
}

/** The cheapest check: one call of the solver, which is told nothing about the schema or the rows of nested terms. */
export function groundCheck(encoding: ScalarEncoder, budget: StepBudget): UnsatCheck {
  const answers = new Map<Expression, boolean>()
  const refutes = (claim: Expression): boolean => {
    try {
      const solver = new ProofSolver(budget.share())
      solver.assert(encoding.truth(and(claim, ...unknownsIn([claim]).flatMap(nullArguments))))
      return solver.refute()
    } catch (error) {
      if (error instanceof QuestionTooHard) return false
      throw error
    }
  }
  return (conditions) => {
    const claim = and(...conditions)
    const answer = claim === FALSE || (answers.get(claim) ?? (!budget.isNearlySpent && refutes(claim)))
    answers.set(claim, answer)
    return answer
  }
}
