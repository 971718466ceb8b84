// Asks the solver for a counterexample among all databases of one size.
import { hasSpellings } from '../../../core/algebra/type.js'
import { eachWitness, symbolicWitness } from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { fixing, followingAfter, matchingChoice } from './choices.js'
import { Contrast } from '../contrast.js'
import type { Means } from '../examine.js'
import type { Scenario } from '../scenario.js'
import { SymbolicDatabase } from './symbolic-database.js'
import type { World } from '../world.js'

/** `none`: the model itself sees no difference there. `unconfirmed`: it does, but the engine does not. */
export type Judgement = 'accepted' | 'unconfirmed' | 'none'
export type Judge = (world: World) => Promise<Judgement>

export type Undecided = 'time' | 'locale' | 'functions' | 'unconfirmed' | 'incredible' | 'recursion' | 'endless'
export type Answer = 'holds' | 'refuted' | Undecided

const MAX_DISCARDED = 6

function replacing(replacements: ReadonlyMap<Term, Term>, term: Term): Term {
  return replacements.size === 0 ? term : smt.substitution((subterm) => replacements.get(subterm))(term)
}

class Attempt {
  private readonly contrast: Contrast
  /** Each says that one way of choosing for `before` does not match `after`. A pass may rely on them. */
  private readonly instances: Term[] = []
  /** Each rules out candidates that were of no use. With any of them, finding nothing is no pass. */
  private readonly exclusions: Term[] = []
  private doubt: Undecided | undefined

  constructor(
    private readonly scenario: Scenario,
    private readonly database: SymbolicDatabase,
    private readonly means: Means,
    private readonly judge: Judge,
    private readonly choosesSpellings: boolean,
  ) {
    this.contrast = new Contrast(scenario, database, { ...means.effort(), choosesSpellings })
  }

  async run(): Promise<Answer | 'needsSpellings'> {
    const { contrast } = this
    const admissible = smt.and(this.database.wellFormed, contrast.admissible())
    const answer = (await this.tryShortcut(admissible)) ?? (await this.refine(admissible))
    if (answer !== 'holds' || contrast.truncated() === smt.FALSE) return answer
    const deeper = await this.means.solve(smt.and(admissible, contrast.truncated()))
    return deeper.status === 'unsat' ? 'holds' : 'recursion'
  }

  private followingAfter(term: Term): Term {
    return replacing(followingAfter(this.contrast.before.choices, this.contrast.after.choices), term)
  }

  /** A model in which the clock reads today, if there is one. */
  private async solve(conditions: readonly Term[]): Promise<smt.Solution> {
    const formula = smt.all([...conditions, smt.not(this.contrast.truncated())])
    const solution = await this.means.solve(formula)
    if (solution.status !== 'sat' || this.database.isToday() === smt.TRUE) return solution
    const current = await this.means.solve(smt.and(formula, this.database.isToday()))
    return current.status === 'sat' ? current : solution
  }

  private async tryShortcut(admissible: Term): Promise<Answer | undefined> {
    const mayDiffer = this.choosesSpellings ? undefined : this.contrast.mayDiffer(symbolicWitness)
    if (!mayDiffer) return undefined
    const solution = await this.solve([admissible, this.followingAfter(mayDiffer)])
    if (solution.status === 'unsat') return 'holds'
    if (solution.status === 'unknown') return solution.cause === 'time' ? 'time' : undefined
    return (await this.judge(this.database.worldOf(solution.model))) === 'accepted' ? 'refuted' : undefined
  }

  /** Finds a candidate, and if `before` can match it, adds that way of choosing and goes on. */
  private async refine(admissible: Term): Promise<Answer | 'needsSpellings'> {
    const { contrast, database } = this
    this.instances.push(this.followingAfter(contrast.differs(symbolicWitness)))
    for (;;) {
      const solution = await this.solve([admissible, ...this.instances, ...this.exclusions])
      if (solution.status === 'unsat') return this.doubt ?? 'holds'
      const model = solution.status === 'sat' ? solution.model : solution.candidate
      const judgement = model && (await this.judge(database.worldOf(model)))
      if (judgement === 'accepted') return 'refuted'
      if (solution.status === 'unknown') return this.doubt ?? solution.cause

      if (judgement === 'none') {
        if (await this.learnChoice(solution.model)) continue
        if (!this.choosesSpellings && this.hasSpellings()) return 'needsSpellings'
      }
      this.doubt ??= judgement === 'unconfirmed' ? 'unconfirmed' : this.flawOf(solution.model)
      if (this.exclusions.length >= MAX_DISCARDED) return this.doubt
      const troubled = smt.or(contrast.outcomes.before.failure.maybe, contrast.after.endless)
      this.exclusions.push(smt.all([database.otherThan(solution.model), contrast.credible(), smt.not(troubled)]))
    }
  }

  /** Why the solver's model is no counterexample once it is made a real database. */
  private flawOf(model: smt.Model): Undecided {
    const evaluate = smt.evaluator(model)
    if (evaluate(this.contrast.after.endless) === true) return 'endless'
    return evaluate(this.contrast.credible()) === true ? 'functions' : 'incredible'
  }

  private hasSpellings(): boolean {
    return [...this.scenario.nodes.expressions].some(({ type }) => hasSpellings(type))
  }

  private async learnChoice(model: smt.Model): Promise<boolean> {
    const { contrast } = this
    const { choices } = contrast.before
    if (choices.length === 0) return false
    const open = new Set(choices.map(({ variable }) => variable))
    const evaluate = smt.evaluator(model)
    const differs = fixing(
      (variable) => (open.has(variable) ? undefined : evaluate(variable)),
      model.unknownFunction,
    )(contrast.differs(eachWitness))
    const match = await matchingChoice(differs, choices, model.unknownFunction, this.means.solve)
    if (typeof match === 'string') return false
    const chosen = new Map([...open].map((variable) => [variable, smt.constant(match.get(variable) ?? 0)]))
    this.instances.push(replacing(chosen, contrast.differs(symbolicWitness)))
    return true
  }
}

/** Which spelling a group shows rarely matters and is costly to leave open, so it is opened only when needed. */
export async function checkAtBound(scenario: Scenario, bound: number, means: Means, judge: Judge): Promise<Answer> {
  const database = new SymbolicDatabase(scenario, bound)
  for (const choosesSpellings of [false, true]) {
    const answer = await new Attempt(scenario, database, means, judge, choosesSpellings).run()
    if (answer !== 'needsSpellings') return answer
  }
  return 'functions'
}

/** Whether some database of this size, with some arguments, meets the scenario's premise. */
export async function isPossible(scenario: Scenario, bound: number, means: Means): Promise<boolean> {
  const database = new SymbolicDatabase(scenario, bound)
  const { status } = await means.solve(
    smt.and(database.wellFormed, new Contrast(scenario, database, means.effort()).admissible()),
  )
  return status !== 'unsat'
}
