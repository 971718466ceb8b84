// The strategy for one pair, cheapest step first: sample, prove, sample more, then solve at rising bounds.
import * as build from '../../core/algebra/build.js'
import {
  argumentLimits,
  checkAtBound,
  type Judge,
  type Means,
  sampleLarge,
  sampleSmall,
  scenarioOf,
  type Undecided,
} from '../search/index.js'
import { type BoundPair, type Case, isAlways } from '../bind/index.js'
import { OutOfTime } from '../encode/index.js'
import type { Counterexample } from '../../core/pair/result.js'
import { TooLarge } from '../../core/problem.js'
import { prove } from '../prove/index.js'
import type { Clock } from './clock.js'
import type { VerifyOptions } from './options.js'
import { explainUndecided, isPartial, limitsOfPass } from './reasons.js'
import { Refuter } from './refute/refuter.js'

export type Decision = { readonly bound: number } & (
  | { readonly verdict: 'proved' }
  | { readonly verdict: 'checked'; readonly notes: readonly string[] }
  | { readonly verdict: 'refuted'; readonly counterexample: Counterexample }
  | { readonly verdict: 'unknown'; readonly reason: string }
)

interface Stuck {
  readonly cause: Undecided
  readonly refuter: Refuter
  readonly rows: number
}

const FIRST_SAMPLES = 12
const ALL_SAMPLES = 200
/** For the pairs that the solver does not settle at once. */
const LAST_SAMPLES = 1000
const SAMPLED_ROWS = 4
const PROOF_SHARE = 0.25

/** The prover compares the statements, so any other way for `after` to fail must be one that `given` excludes. */
function isProved(bound: BoundPair, own: Case, clock: Clock): Promise<boolean> {
  const mayFail =
    own.afterFails !== build.FALSE &&
    (own.runs[1].path.requiresRow && !own.runs[0].path.requiresRow
      ? true
      : !isAlways(build.and(own.given, own.afterFails), false))
  if (mayFail) return Promise.resolve(false)
  const deadline = performance.now() + (clock.deadline - performance.now()) * PROOF_SHARE
  return clock.during('prove', () =>
    prove(own.before, own.after, { given: build.and(own.given, argumentLimits(bound, undefined)), deadline }),
  )
}

class Decider {
  private completed = 0
  private open: readonly Refuter[] = []

  constructor(
    private readonly bound: BoundPair,
    private readonly options: VerifyOptions,
    private readonly clock: Clock,
    private readonly means: Means,
  ) {}

  async decide(): Promise<Decision> {
    const { bound, options, clock, means } = this
    try {
      this.open = await clock.during('search', () =>
        bound.cases.map((own) => new Refuter(bound, scenarioOf(bound, own, options.bound), options, clock, means)),
      )
      return (
        (await this.sample(0, FIRST_SAMPLES)) ??
        (await this.prove()) ??
        (await this.sample(FIRST_SAMPLES, ALL_SAMPLES)) ??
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
    const rows = Math.min(this.options.bound, SAMPLED_ROWS)
    return this.refutedBy(({ generator, judgeSample }) => sampleSmall(generator, rows, { from, to }, judgeSample))
  }

  private sampleLarge(): Promise<Decision | undefined> {
    return this.refutedBy(({ scenario, generator, judgeSample }) =>
      sampleLarge(scenario, generator, this.options.bound, judgeSample),
    )
  }

  private async prove(): Promise<Decision | undefined> {
    if (!this.options.prove) return undefined
    const unproved: Refuter[] = []
    for (const refuter of this.open)
      if (!(await isProved(this.bound, refuter.scenario, this.clock))) unproved.push(refuter)
    this.open = unproved
    if (unproved.length > 0) return undefined
    const { bound } = this.options
    return isPartial(this.bound.pair)
      ? { verdict: 'checked', bound, notes: limitsOfPass(this.bound, [], bound) }
      : { verdict: 'proved', bound }
  }

  /** Solves at each bound that is not completed yet. A doubt at one bound still leaves the next to be refuted. */
  private async solve(means: Means): Promise<Decision | Stuck> {
    const { options, clock } = this
    let stuck: Stuck | undefined
    for (let rows = this.completed + 1; rows <= options.bound; rows++) {
      for (const refuter of this.open) {
        const judge: Judge = (world) => clock.during('search', () => refuter.judge(world))
        const answer = await clock.during('encode', () => checkAtBound(refuter.scenario, rows, means, judge))
        if (refuter.counterexample)
          return { verdict: 'refuted', bound: this.completed, counterexample: refuter.counterexample }
        if (answer === 'time') return stuck ?? { cause: answer, refuter, rows }
        if (answer !== 'holds' && answer !== 'refuted') stuck ??= { cause: answer, refuter, rows }
      }
      if (!stuck) this.completed = rows
    }
    return (
      stuck ?? { verdict: 'checked', bound: this.completed, notes: limitsOfPass(this.bound, this.open, options.bound) }
    )
  }

  private async deepen(): Promise<Decision> {
    const brief =
      (await this.sampleLarge()) ??
      (await this.solve({ ...this.means, solve: (formula) => this.means.solve(formula, true) }))
    if ('verdict' in brief) return brief
    const final =
      (await this.sample(ALL_SAMPLES, LAST_SAMPLES)) ?? (brief.cause === 'time' ? await this.solve(this.means) : brief)
    if ('verdict' in final) return final
    return {
      verdict: 'unknown',
      bound: this.completed,
      reason: explainUndecided(final.cause, final.refuter, final.rows, this.options.timeout),
    }
  }
}

export function decide(bound: BoundPair, options: VerifyOptions, clock: Clock, means: Means): Promise<Decision> {
  return new Decider(bound, options, clock, means).decide()
}
