// Where SQL leaves a choice to the engine, a counterexample needs a result of `after` that `before` cannot give under
// any choice. This file looks for a choice of `before` that does give it.
import type { SqlValue } from '../../../core/algebra/type.js'
import type { Choice } from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { VariableAssignment, Term } from '../../smt/index.js'
import { Random } from '../sample/random.js'

const SAMPLES = 48
const MAX_ENUMERATED = 4

/** Lets `before` break each tie as `after` does for the same stored rows. That is usually the choice that matches. */
export function followingAfter(before: readonly Choice[], after: readonly Choice[]): Map<Term, Term> {
  const exact = new Map(after.map(({ point, row, variable }) => [`${point} ${row}`, variable]))
  const byRow = new Map(after.toReversed().map(({ row, variable }) => [row, variable]))
  return new Map(
    before.map(({ point, row, variable }) => [variable, exact.get(`${point} ${row}`) ?? byRow.get(row) ?? smt.ZERO]),
  )
}

export function variablesIn(term: Term, choices: readonly Choice[]): Term[] {
  const present = new Set(choices.length === 0 ? [] : smt.subterms([term]))
  return choices.map(({ variable }) => variable).filter((variable) => present.has(variable))
}

/** Orders to try: as stored, reversed, then all of them if they are few and some at random if not. */
export function* assignmentsOf(variables: readonly Term[]): Generator<VariableAssignment> {
  const { length } = variables
  const assigning = (priority: (index: number) => number): VariableAssignment =>
    new Map(variables.map((variable, index) => [variable, priority(index)]))
  yield assigning(() => 0)
  if (length === 0) return
  yield assigning((index) => -index)
  const random = new Random(length)
  if (length > MAX_ENUMERATED)
    for (let sample = 0; sample < SAMPLES; sample++) yield assigning(() => random.below(length * 4))
  else
    for (let code = 0; code < length ** length; code++)
      yield assigning((index) => Math.floor(code / length ** index) % length)
}

/** Fixes the variables that `values` knows, and gives unknown functions the guessed meaning. */
export function fixing(
  values: (variable: Term) => SqlValue | undefined,
  unknownFunction: smt.SmtModel['unknownFunction'],
): (term: Term) => Term {
  return smt.substitution((term) => {
    if (term.fn && !term.fn.evaluate && term.args.every(smt.isConstant))
      return smt.constant(unknownFunction(term.fn, term.args.map(smt.valueOf)))
    const value = term.operator === 'variable' ? values(term) : undefined
    return value === undefined ? undefined : smt.constant(value)
  })
}

export type SolveFunction = (formula: Term, quick?: boolean, rounds?: number) => Promise<smt.Solution>

/** A choice of `before` under which `differs` is false: `none` if there is none, `unknown` if that was not settled. */
export async function matchingChoice(
  differs: Term,
  choices: readonly Choice[],
  unknownFunction: smt.SmtModel['unknownFunction'],
  solve: SolveFunction,
): Promise<VariableAssignment | 'none' | 'unknown'> {
  const variables = variablesIn(differs, choices)
  for (const assignment of assignmentsOf(variables)) {
    if (smt.evaluator({ variables: assignment, unknownFunction })(differs) === false) return assignment
  }
  if (variables.length <= MAX_ENUMERATED) return 'none'
  const solution = await solve(smt.not(differs))
  if (solution.status !== 'sat') return solution.status === 'unsat' ? 'none' : 'unknown'
  return new Map(variables.map((variable) => [variable, solution.model.variables.get(variable) ?? 0]))
}
