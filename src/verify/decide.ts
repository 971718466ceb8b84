// The strategy for one pair, cheapest step first: sample, prove, sample more, then solve at rising bounds.
import * as build from '../algebra/build.js'
import {
  argumentLimits,
  checkAtBound,
  type Means,
  sampleLarge,
  sampleSmall,
  scenarioOf,
  type Undecided,
} from '../search/index.js'
import { type BoundPair, type Case, isAlways } from '../bind/index.js'
import { OutOfTime } from '../encode/index.js'
import type { Counterexample } from '../pair/result.js'
import { prove } from '../prove/index.js'
import type { Clock } from './clock.js'
import type { VerifyOptions } from './options.js'
import { explainUndecided, limitsOfPass } from './reasons.js'
import { Refuter } from './refuter.js'

export type Decision = { readonly bound: number } & (
  | { readonly verdict: 'proved' }
  | { readonly verdict: 'checked'; readonly notes: readonly string[] }
  | { readonly verdict: 'refuted'; readonly counterexample: Counterexample }
  | { readonly verdict: 'unknown'; readonly reason: string }
)

const FIRST_SAMPLES = 12
const ALL_SAMPLES = 80
/** After the solver has met a function or a choice that it cannot settle, sampling is the only way left. */
const LAST_SAMPLES = 1500
const SAMPLED_ROWS = 4
const PROOF_SHARE = 0.25

/** The prover compares the statements, so any other way for `after` to fail must be one that `given` excludes. */
function isProved(bound: BoundPair, own: Case, clock: Clock): Promise<boolean> {
  const { before, after } = bound.pair
  const mayFail =
    own.afterFails !== build.FALSE &&
    (own.runs[1].path.requiresRow && !own.runs[0].path.requiresRow
      ? true
      : !isAlways(build.and(own.given, own.afterFails), false))
  if (mayFail || before.partial || after.partial) return Promise.resolve(false)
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
    return unproved.length === 0 ? { verdict: 'proved', bound: this.options.bound } : undefined
  }

  private async deepen(): Promise<Decision> {
    const { options, clock, means } = this
    const large = await this.sampleLarge()
    if (large) return large
    let stuck: { cause: Undecided; refuter: Refuter; rows: number } | undefined
    for (let rows = 1; rows <= options.bound && stuck?.cause !== 'time'; rows++) {
      for (const refuter of this.open) {
        const answer = await clock.during('encode', () =>
          checkAtBound(refuter.scenario, rows, means, (world) => clock.during('search', () => refuter.judge(world))),
        )
        if (refuter.counterexample)
          return { verdict: 'refuted', bound: this.completed, counterexample: refuter.counterexample }
        if (answer !== 'holds' && answer !== 'refuted' && (!stuck || answer === 'time'))
          stuck = { cause: answer, refuter, rows }
        if (answer === 'time') break
      }
      if (!stuck) this.completed = rows
    }
    if (!stuck)
      return { verdict: 'checked', bound: this.completed, notes: limitsOfPass(this.bound, this.open, options.bound) }

    const reason = explainUndecided(stuck.cause, stuck.refuter, stuck.rows, options.timeout)
    const last = await this.sample(ALL_SAMPLES, LAST_SAMPLES).catch((error: unknown) => {
      if (!(error instanceof OutOfTime)) throw error
    })
    return last ?? { verdict: 'unknown', bound: this.completed, reason }
  }
}

export function decide(bound: BoundPair, options: VerifyOptions, clock: Clock, means: Means): Promise<Decision> {
  return new Decider(bound, options, clock, means).decide()
}
