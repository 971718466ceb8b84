// Runs both statements on given data, and judges what the engine returned without a prediction from the model.
import { TooLarge } from '../../../core/problem.js'
import type { LoweredPair } from '../../bind/index.js'
import { Encoder, isTrue } from '../../encode/index.js'
import type { EngineOutcome, ReplayOptions } from '../../replay/index.js'
import { PairEncoding, type Scenario, type SolverBudget, stateOf, type TestData } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { Clock } from '../clock.js'
import { askEngine } from '../engine-access.js'
import { beforeAllows, storageOrders } from '../refute/choices.js'
import type { ConfirmedDifference } from '../refute/counterexample.js'
import { differenceBetween, type EngineRows, outcomeOf } from '../refute/observation.js'
import { type ReplayPlan, replayPlanOf } from '../refute/replay-plan.js'
import { contradictsModel, isApproximated, openChoices } from './model-view.js'

export type Finding =
  /** `nothing`: the sides agree, or the data say nothing, as when `before` fails on them. */
  | { readonly kind: 'nothing' | 'overflow' }
  | { readonly kind: 'difference'; readonly evidence: ConfirmedDifference }
  | { readonly kind: 'disagreement'; readonly reason: string }

interface EngineRun {
  readonly plan: ReplayPlan
  readonly before: EngineRows
  readonly after: EngineOutcome
}

const NOTHING: Finding = { kind: 'nothing' }
const OVERFLOW = /out of range|overflow/i
/** A stored key at the limit of its type leaves the table no next one, whichever statement asks for it. */
const NO_KEYS_LEFT = /reached maximum value of sequence|database or disk is full|read auto-increment value/i
const MAX_STEPS = 60_000

export class EngineTrial {
  constructor(
    private readonly pair: LoweredPair,
    private readonly scenario: Scenario,
    private readonly options: ReplayOptions,
    private readonly clock: Clock,
    private readonly newBudget: () => SolverBudget,
  ) {}

  /** The encoding of both sides on the data, if the schema and the assumptions allow the data and `before` may succeed. */
  encodingOn(data: TestData): PairEncoding | undefined {
    const { scenario } = this
    const state = stateOf(data, scenario.arrayCapacity)
    const encoding = new PairEncoding(scenario, state, { maxSteps: MAX_STEPS })
    try {
      // The engine enforces the constraints, but not the premise.
      const premise = new Encoder(state, { liveness: scenario.liveness }).expression(scenario.premise, undefined)
      if (isTrue(premise) !== smt.TRUE || smt.and(encoding.admissible(), encoding.reportable()) === smt.FALSE)
        return undefined
      if (encoding.outcomes.before.failure.surely === smt.TRUE) return undefined
      const mayNotEnd = smt.any([encoding.truncated(), encoding.before.endless, encoding.after.endless])
      return mayNotEnd === smt.FALSE ? encoding : undefined
    } catch (error) {
      if (error instanceof TooLarge) return undefined
      throw error
    }
  }

  /** With `againstModel`, a result of `before` that the model rules out is a finding even if `after` gives it too. */
  async judge(data: TestData, encoding: PairEncoding, againstModel: boolean = false): Promise<Finding> {
    const { pair, scenario } = this
    const run = await this.run(data)
    if (!run) return NOTHING
    const { plan, before, after } = run
    const disagreement = (what: string): Finding => ({
      kind: 'disagreement',
      reason: `the model finds no difference, but ${what} after ${plan.request.setupSql.replace(/\s+/g, ' ').slice(0, 300) || 'no rows are inserted'}`,
    })
    const unforeseen = 'the engine gives `before` a result that the model rules out'
    const difference = differenceBetween(pair, scenario, before, after)
    if (!difference)
      return againstModel && contradictsModel(scenario, encoding, before) ? disagreement(unforeseen) : NOTHING
    if ('error' in after && NO_KEYS_LEFT.test(after.error)) return NOTHING
    if ('error' in after && OVERFLOW.test(after.error) && !data.substitute) return { kind: 'overflow' }

    const choices = openChoices(scenario, encoding)
    if (!('error' in after) && (choices === 'rows' || (choices === 'order' && difference === 'order'))) {
      if (
        data.substitute ||
        isApproximated(scenario.before) ||
        scenario.before.writes.length + scenario.after.writes.length > 0
      )
        return NOTHING
      if (await beforeAllows(pair, scenario, data, after, this.newBudget())) return NOTHING
      if (!(await beforeAllows(pair, scenario, data, before, this.newBudget(), 0))) return disagreement(unforeseen)
    }
    if (await this.isLeftOpen(data, run)) return NOTHING
    const evidence = { data, plan, outcomes: [before, after], difference, confirmedBy: pair.schema.dialect } as const
    return { kind: 'difference', evidence }
  }

  /**
   * Whether `before` varies by itself, as it does with a random key, or gives the result of `after` when the rows are
   * stored in another order. This covers the choices that the model does not know of.
   */
  private async isLeftOpen(data: TestData, { before, after }: EngineRun): Promise<boolean> {
    for (const [index, stored] of storageOrders(data).entries()) {
      const other = await this.run(stored)
      if (!other) continue
      if (index === 0 && differenceBetween(this.pair, this.beforeTwice(), before, other.before)) return true
      if (!differenceBetween(this.pair, this.scenario, other.before, after)) return true
    }
    return false
  }

  private beforeTwice(): Scenario {
    const { scenario } = this
    return { ...scenario, runs: [scenario.runs[0], scenario.runs[0]] }
  }

  private async run(data: TestData): Promise<EngineRun | undefined> {
    const plan = replayPlanOf(this.pair, this.scenario, data)
    const replayed = plan && (await askEngine(plan.request, this.options, this.clock))
    if (!plan || replayed?.status !== 'ran') return undefined
    const [before, after] = [
      outcomeOf(this.scenario, 0, replayed.outcomes),
      outcomeOf(this.scenario, 1, replayed.outcomes),
    ]
    return 'error' in before || ('error' in after && (after.unfinished ?? after.lacks))
      ? undefined
      : { plan, before, after }
  }
}
