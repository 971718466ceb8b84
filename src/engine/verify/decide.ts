// The strategy for one pair, cheapest step first: sample, prove, sample more, then solve at rising bounds.
import * as build from '../../core/algebra/build.js'
import {
  argumentLimits,
  checkAtBound,
  type DataCheck,
  type SolverBudget,
  sampleJoined,
  sampleLarge,
  sampleSmall,
  scanCount,
  scenarioOf,
  type Undecided,
} from '../search/index.js'
import { type LoweredPair, type ArgumentCase, isAlways } from '../bind/index.js'
import { OutOfTime } from '../encode/index.js'
import type { Counterexample } from '../../core/pair/result.js'
import { TooLarge } from '../../core/problem.js'
import { prove } from '../prove/index.js'
import type { Clock } from './clock.js'
import type { VerifyOptions } from './options.js'
import { driverWarning } from './pass/driver-warning.js'
import { explainUndecided, isPartial, limitsOfPass } from './reasons.js'
import { Refuter } from './refute/refuter.js'

export type Decision = { readonly bound: number } & (
  | { readonly verdict: 'proved' }
  | { readonly verdict: 'checked'; readonly notes: readonly string[] }
  | { readonly verdict: 'refuted'; readonly counterexample: Counterexample }
  | { readonly verdict: 'unknown'; readonly reason: string }
)

/** Looks for a counterexample by running the real engine alone. */
type EngineSearch = () => Promise<Counterexample | undefined>

interface UndecidedBound {
  readonly cause: Undecided
  readonly refuter: Refuter
  readonly rowBound: number
}

const FIRST_SAMPLES = 12
const ALL_SAMPLES = 200
/** For the pairs that the solver does not settle at once. */
const LAST_SAMPLES = 1000
/** The seeds of the databases that are built from the queries. The earlier ones are tried before a proof. */
const JOINED_SAMPLES = { from: 4, to: 100 }
/** From this many scans on, random rows seldom get through the joins. */
const SEVERAL_SCANS = 4
/** From this many on, they are also too costly to try before a proof. */
const MANY_SCANS = 7
const SAMPLED_ROWS = 4
const PROOF_SHARE = 0.25

/**
 * Whether the case is proved for every size. The prover sees only the SQL, so first this rules out that `after` fails
 * outside its SQL.
 */
function isProved(pair: LoweredPair, argumentCase: ArgumentCase, clock: Clock): Promise<boolean> {
  const mayFail =
    argumentCase.afterFails !== build.FALSE &&
    (argumentCase.runs[1].path.requiresRow && !argumentCase.runs[0].path.requiresRow
      ? true
      : !isAlways(build.and(argumentCase.given, argumentCase.afterFails), false))
  if (mayFail) return Promise.resolve(false)
  const deadline = performance.now() + (clock.deadline - performance.now()) * PROOF_SHARE
  return clock.during('prove', () =>
    prove(argumentCase.before, argumentCase.after, {
      given: build.and(argumentCase.given, argumentLimits(pair, undefined)),
      deadline,
    }),
  )
}

class Decider {
  private completed = 0
  private open: readonly Refuter[] = []
  private lastSamples: Promise<Decision | undefined> | undefined

  constructor(
    private readonly pair: LoweredPair,
    private readonly options: VerifyOptions,
    private readonly clock: Clock,
    private readonly budget: SolverBudget,
    private readonly searchOnEngine: EngineSearch,
  ) {}

  async decide(): Promise<Decision> {
    const { pair, options, clock, budget } = this
    try {
      this.open = await clock.during('search', () =>
        pair.cases.map(
          (argumentCase) => new Refuter(pair, scenarioOf(pair, argumentCase, options.bound), options, clock, budget),
        ),
      )
      return (
        (await this.sampleFirst()) ??
        (await this.prove()) ??
        (await this.sampleJoined()) ??
        (await this.sample(FIRST_SAMPLES, ALL_SAMPLES)) ??
        (await this.sampleOnEngine()) ??
        (await this.deepen())
      )
    } catch (error) {
      if (error instanceof TooLarge)
        return { verdict: 'unknown', bound: this.completed, reason: `${error.message} at bound ${this.completed + 1}` }
      if (!(error instanceof OutOfTime)) throw error
      return {
        verdict: 'unknown',
        bound: this.completed,
        reason: `out of time (${options.timeout} s) at bound ${this.completed + 1}`,
      }
    }
  }

  private async refutedBy(search: (refuter: Refuter) => Promise<boolean>): Promise<Decision | undefined> {
    for (const refuter of this.open) {
      await this.clock.during('search', () => search(refuter))
      if (refuter.counterexample)
        return { verdict: 'refuted', bound: this.completed, counterexample: refuter.counterexample }
    }
    return undefined
  }

  private sample(from: number, to: number): Promise<Decision | undefined> {
    const rowBound = Math.min(this.options.bound, SAMPLED_ROWS)
    return this.refutedBy(({ generator, checkSample }) => sampleSmall(generator, rowBound, { from, to }, checkSample))
  }

  /** Once a candidate has failed to replay, the model is inexact here, and the engine is a better guide than the solver. */
  private async sampleOnEngine(): Promise<Decision | undefined> {
    const counterexample = this.open.some(({ whyUnconfirmed }) => whyUnconfirmed) && (await this.searchOnEngine())
    return counterexample ? { verdict: 'refuted', bound: this.completed, counterexample } : undefined
  }

  private sampleLarge(): Promise<Decision | undefined> {
    return this.refutedBy(({ scenario, generator, checkSample }) =>
      sampleLarge(scenario, generator, this.options.bound, checkSample),
    )
  }

  private sampleJoined(): Promise<Decision | undefined> {
    return this.refutedBy(
      async ({ scenario, generator, checkSample }) =>
        scanCount(scenario) >= SEVERAL_SCANS && sampleJoined(scenario, generator, JOINED_SAMPLES, checkSample),
    )
  }

  private sampleFirst(): Promise<Decision | undefined> {
    if (this.open.some(({ scenario }) => scanCount(scenario) < MANY_SCANS)) return this.sample(0, FIRST_SAMPLES)
    return this.refutedBy(({ scenario, generator, checkSample }) =>
      sampleJoined(scenario, generator, { from: 0, to: JOINED_SAMPLES.from }, checkSample),
    )
  }

  private async prove(): Promise<Decision | undefined> {
    if (!this.options.prove) return undefined
    const unproved: Refuter[] = []
    for (const refuter of this.open)
      if (!(await isProved(this.pair, refuter.scenario, this.clock))) unproved.push(refuter)
    this.open = unproved
    if (unproved.length > 0) return undefined
    const { bound: rowBound } = this.options
    return isPartial(this.pair.source)
      ? { verdict: 'checked', bound: rowBound, notes: limitsOfPass(this.pair, [], rowBound) }
      : { verdict: 'proved', bound: rowBound }
  }

  private sampleLast(): Promise<Decision | undefined> {
    return (this.lastSamples ??= this.sample(ALL_SAMPLES, LAST_SAMPLES))
  }

  /**
   * Solves briefly until one formula needs longer. The last samples are tried then, since they cost less. If they find
   * nothing, that formula and all later ones get the full time, and nothing has to be encoded again.
   */
  private readonly solvePatiently: SolverBudget['solve'] = async (formula, quick) => {
    if (!this.lastSamples) {
      const brief = await this.budget.solve(formula, true)
      if (quick || brief.status !== 'unknown' || brief.cause !== 'time') return brief
    }
    return (await this.sampleLast()) ? { status: 'unknown', cause: 'time' } : this.budget.solve(formula, quick)
  }

  private readonly solveBriefly: SolverBudget['solve'] = (formula) => this.budget.solve(formula, true)

  /**
   * Solves at each bound. If one bound stays undecided, larger ones are still searched for a
   * counterexample.
   */
  private async solve(): Promise<Decision | UndecidedBound> {
    const { options, clock } = this
    let undecided: UndecidedBound | undefined
    for (let rowBound = 1; rowBound <= options.bound; rowBound++) {
      for (const refuter of this.open) {
        const budget = {
          ...this.budget,
          solve: undecided && !this.lastSamples ? this.solveBriefly : this.solvePatiently,
        }
        const checkData: DataCheck = (data) => clock.during('search', () => refuter.checkData(data))
        const answer = await clock.during('encode', () => checkAtBound(refuter.scenario, rowBound, budget, checkData))
        if (refuter.counterexample)
          return { verdict: 'refuted', bound: this.completed, counterexample: refuter.counterexample }
        if (answer === 'time') return undecided ?? { cause: answer, refuter, rowBound }
        if (answer !== 'holds' && answer !== 'refuted') undecided ??= { cause: answer, refuter, rowBound }
      }
      if (!undecided) this.completed = rowBound
    }
    return (
      undecided ?? {
        verdict: 'checked',
        bound: this.completed,
        notes: limitsOfPass(this.pair, this.open, options.bound),
      }
    )
  }

  private async deepen(): Promise<Decision> {
    const solved = (await this.sampleLarge()) ?? (await this.solve())
    const final = 'verdict' in solved ? ((await this.lastSamples) ?? solved) : ((await this.sampleLast()) ?? solved)
    if ('verdict' in final) return final
    return {
      verdict: 'unknown',
      bound: this.completed,
      reason: explainUndecided(final.cause, final.refuter, final.rowBound, this.options.timeout),
    }
  }
}

export async function decide(
  pair: LoweredPair,
  options: VerifyOptions,
  clock: Clock,
  budget: SolverBudget,
  searchOnEngine: EngineSearch = () => Promise.resolve(undefined),
): Promise<Decision> {
  const decision = await new Decider(pair, options, clock, budget, searchOnEngine).decide()
  const passes = decision.verdict === 'proved' || decision.verdict === 'checked'
  const reason = passes ? await driverWarning(pair, budget) : undefined
  return reason === undefined ? decision : { verdict: 'unknown', bound: decision.bound, reason }
}
