// Asks the solver for a counterexample among all databases of one size.
import { hasSpellings } from '../../../core/algebra/type.js'
import { eachWitness, symbolicWitness } from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { fixing, followingAfter, matchingChoice } from './choices.js'
import { PairEncoding } from '../pair-encoding.js'
import type { SolverBudget } from '../examine.js'
import type { Scenario } from '../scenario.js'
import { SymbolicDatabase } from './symbolic-database.js'
import type { TestData } from '../test-data.js'

/**
 * What came of checking some data. `accepted`: it is a counterexample. `unconfirmed`: our model sees a difference, but
 * the engine does not. `none`: our model sees none.
 */
export type DataCheckResult = 'accepted' | 'unconfirmed' | 'none'
export type DataCheck = (data: TestData) => Promise<DataCheckResult>

/** Why a bound could be neither passed nor refuted. `explainUndecided` puts each into words. */
export type Undecided = 'time' | 'locale' | 'functions' | 'unconfirmed' | 'unreportable' | 'recursion' | 'endless'
export type BoundedAnswer = 'holds' | 'refuted' | Undecided

const MAX_DISCARDED = 6

function replacing(replacements: ReadonlyMap<Term, Term>, term: Term): Term {
  return replacements.size === 0 ? term : smt.substitution((subterm) => replacements.get(subterm))(term)
}

class BoundedAttempt {
  private readonly encoding: PairEncoding
  /**
   * Each formula says that `after` differs from `before` under one way of breaking the ties of `before`. Every
   * counterexample meets them all, so a pass may rely on them.
   */
  private readonly instances: Term[] = []
  /**
   * Formulas that skip models which turned out to be useless. They may also skip real counterexamples, so with any of
   * them, finding nothing is not a pass.
   */
  private readonly exclusions: Term[] = []
  private undecided: Undecided | undefined

  constructor(
    private readonly scenario: Scenario,
    private readonly database: SymbolicDatabase,
    private readonly budget: SolverBudget,
    private readonly checkData: DataCheck,
    private readonly choosesSpellings: boolean,
  ) {
    this.encoding = new PairEncoding(scenario, database, { ...budget.encodeLimits(), choosesSpellings })
  }

  async run(): Promise<BoundedAnswer | 'needsSpellings'> {
    const { encoding } = this
    const admissible = smt.and(this.database.wellFormed, encoding.admissible())
    const answer = (await this.tryShortcut(admissible)) ?? (await this.refine(admissible))
    if (answer !== 'holds' || encoding.truncated() === smt.FALSE) return answer
    const deeper = await this.budget.solve(smt.and(admissible, encoding.truncated()))
    return deeper.status === 'unsat' ? 'holds' : 'recursion'
  }

  private followingAfter(term: Term): Term {
    return replacing(followingAfter(this.encoding.before.choices, this.encoding.after.choices), term)
  }

  /** Solves the conditions. Prefers a model in which `now()` is today, since replay runs today. */
  private async solve(conditions: readonly Term[]): Promise<smt.Solution> {
    const formula = smt.all([...conditions, smt.not(this.encoding.truncated())])
    const solution = await this.budget.solve(formula)
    if (solution.status !== 'sat' || this.database.isToday() === smt.TRUE) return solution
    const current = await this.budget.solve(smt.and(formula, this.database.isToday()))
    return current.status === 'sat' ? current : solution
  }

  private async tryShortcut(admissible: Term): Promise<BoundedAnswer | undefined> {
    const mayDiffer = this.choosesSpellings ? undefined : this.encoding.mayDiffer(symbolicWitness)
    if (!mayDiffer) return undefined
    const solution = await this.solve([admissible, this.followingAfter(mayDiffer)])
    if (solution.status === 'unsat') return 'holds'
    if (solution.status === 'unknown') return solution.cause === 'time' ? 'time' : undefined
    return (await this.checkData(this.database.testDataOf(solution.model))) === 'accepted' ? 'refuted' : undefined
  }

  /**
   * Asks the solver for a counterexample. If `before` can match it by breaking ties in another way, adds that way to
   * the formula and asks again.
   */
  private async refine(admissible: Term): Promise<BoundedAnswer | 'needsSpellings'> {
    const { encoding, database } = this
    this.instances.push(this.followingAfter(encoding.differs(symbolicWitness)))
    for (;;) {
      const solution = await this.solve([admissible, ...this.instances, ...this.exclusions])
      if (solution.status === 'unsat') return this.undecided ?? 'holds'
      const model = solution.status === 'sat' ? solution.model : solution.candidate
      const checked = model && (await this.checkData(database.testDataOf(model)))
      if (checked === 'accepted') return 'refuted'
      if (solution.status === 'unknown') return this.undecided ?? solution.cause

      if (checked === 'none') {
        if (await this.learnChoice(solution.model)) continue
        if (!this.choosesSpellings && this.hasSpellings()) return 'needsSpellings'
      }
      this.undecided ??= checked === 'unconfirmed' ? 'unconfirmed' : this.causeOfMismatch(solution.model)
      if (this.exclusions.length >= MAX_DISCARDED) return this.undecided
      const troubled = smt.or(encoding.outcomes.before.failure.maybe, encoding.after.endless)
      this.exclusions.push(smt.all([database.otherThan(solution.model), encoding.reportable(), smt.not(troubled)]))
    }
  }

  /** Why the solver's model is no counterexample once it is made a real database. */
  private causeOfMismatch(model: smt.SmtModel): Undecided {
    const evaluate = smt.evaluator(model)
    if (evaluate(this.encoding.after.endless) === true) return 'endless'
    return evaluate(this.encoding.reportable()) === true ? 'functions' : 'unreportable'
  }

  private hasSpellings(): boolean {
    return [...this.scenario.nodes.expressions].some(({ type }) => hasSpellings(type))
  }

  private async learnChoice(model: smt.SmtModel): Promise<boolean> {
    const { encoding } = this
    const { choices } = encoding.before
    if (choices.length === 0) return false
    const open = new Set(choices.map(({ variable }) => variable))
    const evaluate = smt.evaluator(model)
    const differs = fixing(
      (variable) => (open.has(variable) ? undefined : evaluate(variable)),
      model.unknownFunction,
    )(encoding.differs(eachWitness))
    const match = await matchingChoice(differs, choices, model.unknownFunction, this.budget.solve)
    if (typeof match === 'string') return false
    const chosen = new Map([...open].map((variable) => [variable, smt.constant(match.get(variable) ?? 0)]))
    this.instances.push(replacing(chosen, encoding.differs(symbolicWitness)))
    return true
  }
}

/**
 * Looks for a counterexample with up to `rowBound` rows a table. The first attempt lets a group that holds 'a' and 'A'
 * show its first spelling. Leaving that to the engine is costly, so it is done only if it turns out to matter.
 */
export async function checkAtBound(
  scenario: Scenario,
  rowBound: number,
  budget: SolverBudget,
  checkData: DataCheck,
): Promise<BoundedAnswer> {
  const database = new SymbolicDatabase(scenario, rowBound)
  for (const choosesSpellings of [false, true]) {
    const answer = await new BoundedAttempt(scenario, database, budget, checkData, choosesSpellings).run()
    if (answer !== 'needsSpellings') return answer
  }
  return 'functions'
}

/** Whether some database of this size, with some arguments, meets the scenario's premise. */
export async function isPossible(scenario: Scenario, rowBound: number, budget: SolverBudget): Promise<boolean> {
  const database = new SymbolicDatabase(scenario, rowBound)
  const { status } = await budget.solve(
    smt.and(database.wellFormed, new PairEncoding(scenario, database, budget.encodeLimits()).admissible()),
  )
  return status !== 'unsat'
}
