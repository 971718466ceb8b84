// Runs both statements on concrete data, using the encoder alone, to see whether the data is a counterexample.
import type { SqlValue } from '../../core/algebra/type.js'
import { eachWitness } from '../encode/index.js'
import * as smt from '../smt/index.js'
import type { VariableAssignment, Term } from '../smt/index.js'
import {
  assignmentsOf,
  fixing,
  followingAfter,
  matchingChoice,
  type SolveFunction,
  variablesIn,
} from './solve/choices.js'
import { PairEncoding, type EncodeLimits } from './pair-encoding.js'
import type { Scenario } from './scenario.js'
import { rowCount, stateOf, type TestData } from './test-data.js'

/** Data on which the queries differ according to our model. It is not a counterexample until it is confirmed. */
export interface Candidate {
  readonly data: TestData
  /** The values of the choice variables of `after` under which the difference shows, by name. */
  readonly choices: ReadonlyMap<string, SqlValue>
  /** The difference depends on a guess about an unknown function, or about the engine's order of evaluation. */
  readonly guessed: boolean
  /** The difference shows only if `after` breaks its ties in certain ways. */
  readonly needsChoice: boolean
  /** The difference shows when `after` takes rows in the order in which they are stored. */
  readonly showsInStoredOrder: boolean
}

/** The limits on a search's encoding, and its access to the solver. Both keep to the pair's deadline. */
export interface SolverBudget {
  readonly encodeLimits: () => EncodeLimits
  readonly solve: SolveFunction
}

const MAX_CHOICES_TRIED = 24
/** Enough to sort some hundred rows, but not to join a thousand with a thousand. */
const STEPS = 60_000
const STEPS_PER_ROW = 150

function guessesAtFunctions(terms: readonly Term[], scenario: Scenario): boolean {
  if (terms.every(smt.isConstant)) return false
  const generic = [...scenario.nodes.expressions].flatMap((node) =>
    node.kind === 'opaque' && node.generic ? [node.name, `${node.name} is null`] : [],
  )
  return smt.subterms(terms).some(({ fn }) => fn && !fn.evaluate && !generic.includes(fn.name))
}

/** Evaluates both statements on the data. Returns a candidate if `after` can give a result that `before` cannot. */
export async function examine(
  scenario: Scenario,
  data: TestData,
  budget: SolverBudget,
): Promise<Candidate | undefined> {
  const maxSteps = STEPS + STEPS_PER_ROW * rowCount(data)
  const encoding = new PairEncoding(scenario, stateOf(data, scenario.arrayCapacity), {
    ...budget.encodeLimits(),
    maxSteps,
  })
  const allowed = smt.and(encoding.admissible(), encoding.reportable())
  if (allowed === smt.FALSE) return undefined
  const differs = smt.all([
    allowed,
    encoding.differs(eachWitness),
    smt.not(encoding.truncated()),
    smt.not(encoding.after.endless),
  ])
  if (differs === smt.FALSE) return undefined

  const own = variablesIn(differs, encoding.after.choices)
  const hinted: VariableAssignment[] =
    data.choices && own.length > 0
      ? [new Map(own.map((variable) => [variable, data.choices?.get(variable.name) ?? 0]))]
      : []
  const following = followingAfter(encoding.before.choices, encoding.after.choices)
  const tried = new Set<Term>()
  let shown: VariableAssignment | undefined
  let [needsChoice, showsInStoredOrder] = [false, false]
  for (const assignment of [...assignmentsOf(own), ...hinted]) {
    if ((shown && needsChoice) || (tried.size >= MAX_CHOICES_TRIED && !hinted.includes(assignment))) continue
    const rest = fixing((variable) => assignment.get(variable), data.unknownFunction)(differs)
    if (tried.has(rest)) continue
    tried.add(rest)
    const followed = new Map([...following].map(([variable, leader]) => [variable, assignment.get(leader) ?? 0]))
    const survives = smt.evaluator({ variables: followed, unknownFunction: data.unknownFunction })(rest) === true
    if (
      survives &&
      (shown || (await matchingChoice(rest, encoding.before.choices, data.unknownFunction, budget.solve)) === 'none')
    ) {
      showsInStoredOrder ||= tried.size === 1
      shown ??= assignment
    } else {
      needsChoice = true
    }
  }
  if (!shown) return undefined

  const orderMatters = encoding.dependsOnEvaluationOrder()
  const guessed = orderMatters !== smt.FALSE || guessesAtFunctions([differs], scenario)
  return {
    data,
    choices: new Map([...shown].map(([{ name }, value]) => [name, value])),
    guessed,
    needsChoice,
    showsInStoredOrder,
  }
}
