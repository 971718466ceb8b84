// Implication between two long conjunctions that mostly agree. What they share never reaches the solver.
import { conjunctsOf } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { and, not, unknownsIn } from '../form/scalar.js'
import { isField } from '../form/tables.js'
import type { UnsatCheck } from '../logic/dependence.js'

function fieldsOf(scalar: Expression): Expression[] {
  return unknownsIn([scalar]).filter(isField)
}

/** Whether `conclusion` holds wherever `premise` does. */
export function entails(refutes: UnsatCheck, premise: Expression, conclusion: Expression): boolean {
  const known = new Set(conjunctsOf(premise))
  const goals = conjunctsOf(conclusion).filter((goal) => !known.has(goal))
  if (goals.length === 0) return true
  const facts = [...known].map((fact) => ({ fact, fields: fieldsOf(fact) }))
  const open: Expression[] = []
  for (const goal of goals) {
    const own = fieldsOf(goal)
    const near = facts.filter(({ fields }) => fields.some((field) => own.includes(field)))
    if (refutes([...near.map(({ fact }) => fact), not(goal)])) continue
    if (own.some((field) => !near.some(({ fields }) => fields.includes(field)))) return false
    open.push(goal)
  }
  return open.length === 0 || refutes([premise, not(and(...open))])
}
