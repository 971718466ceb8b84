// Decides whether a candidate may be reported as a counterexample. It is replayed on the real engine where there is
// one.
import { at } from '../../../core/algebra/lists.js'
import { isNumeric } from '../../../core/algebra/type.js'
import { nodesOfStatement } from '../../../core/algebra/walk.js'
import type { LoweredPair } from '../../bind/index.js'
import { Encoder } from '../../encode/index.js'
import { invalid } from '../../../core/problem.js'
import type { EngineOutcome, Replayed } from '../../replay/index.js'
import {
  PairEncoding,
  examine,
  type Candidate,
  type SolverBudget,
  type Scenario,
  stateOf,
  type Tuple,
  type TestData,
} from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { Clock } from '../clock.js'
import { askEngine, hasEngine } from '../engine-access.js'
import { beforeAllows, storageOrders } from './choices.js'
import type { ConfirmedDifference } from './counterexample.js'
import { type ReplayPlan, replayPlanOf } from './replay-plan.js'
import { modelOutcome } from './model-outcome.js'
import { differenceBetween, type EngineRows, outcomeOf } from './observation.js'
import type { VerifyOptions } from '../options.js'

/** Why a candidate is not reported. */
export interface Unconfirmed {
  readonly whyNot: string
}

function unconfirmed(reason: string): Unconfirmed {
  return { whyNot: reason }
}

/** InnoDB stores rows in the order of their primary key. */
function inKeyOrder(data: TestData): TestData {
  const tables = [...data.tables].map(([table, rows]) => {
    const positions =
      table.uniqueKeys[0]?.keys.map((key) =>
        table.columns.findIndex(({ id }) => key.kind === 'column' && key.column.id === id),
      ) ?? []
    const compare = (left: Tuple, right: Tuple): number => {
      const orders = positions.map((position) => {
        const [a = 0, b = 0] = [left, right]
          .map((row) => row[position] ?? 0)
          .map((value) => (typeof value === 'string' ? value.toUpperCase() : value))
        return isNumeric(a) === isNumeric(b) ? smt.compareValues(a, b) : 0
      })
      return orders.find((order) => order !== 0) ?? 0
    }
    return [table, rows.toSorted(compare)] as const
  })
  return { ...data, tables: new Map(tables) }
}

export class Confirmer {
  /** A cache of replays, since many candidates shrink to the same data. */
  private readonly replays = new Map<string, Replayed>()

  constructor(
    private readonly pair: LoweredPair,
    private readonly scenario: Scenario,
    private readonly options: VerifyOptions,
    private readonly clock: Clock,
    private readonly budget: SolverBudget,
  ) {}

  confirm(candidate: Candidate): Promise<ConfirmedDifference | Unconfirmed> {
    return hasEngine(this.pair.source.schema, this.options)
      ? this.clock.during('replay', () => this.onEngine(candidate))
      : this.byModel(candidate, 'and only a MySQL server, given as `mysqlUrl`, could confirm it')
  }

  private async run({ request }: ReplayPlan): Promise<Replayed> {
    const key = JSON.stringify([request.setupSql, request.statements])
    const replayed = this.replays.get(key) ?? (await askEngine(request, this.options, this.clock))
    this.replays.set(key, replayed)
    return replayed
  }

  private async onEngine(candidate: Candidate): Promise<ConfirmedDifference | Unconfirmed> {
    const { pair, scenario } = this
    const beforeChooses = this.beforeChooses(candidate.data)
    const trials: { data: TestData; plan: ReplayPlan; before: EngineRows; after: EngineOutcome }[] = []
    const tried = new Set<string>()
    for (const data of beforeChooses || candidate.needsChoice ? storageOrders(candidate.data) : [candidate.data]) {
      const plan = replayPlanOf(pair, scenario, data)
      if (!plan) return unconfirmed("its rows could not be completed to meet the schema's other constraints")
      if (tried.has(plan.request.setupSql)) continue
      tried.add(plan.request.setupSql)
      const replayed = await this.run(plan)
      if (replayed.status !== 'ran')
        return unconfirmed(
          `its rows could not be created: ${'error' in replayed ? replayed.error : 'there is no engine'}`,
        )
      const [before, after] = [this.outcomeOf(0, replayed.outcomes), this.outcomeOf(1, replayed.outcomes)]
      if ('error' in before && before.lacks === 'ddl' && !candidate.guessed && !candidate.needsChoice)
        return this.byModel(candidate, `and the engine could not confirm it: ${before.error}`)
      if ('error' in before) return unconfirmed(`\`before\` failed on it: ${before.error}`)
      if ('error' in after && after.unfinished) return unconfirmed(`\`after\` was stopped: ${after.error}`)
      trials.push({ data, plan, before, after })
      if (!beforeChooses && differenceBetween(pair, scenario, before, after)) break
    }

    // If `before` has ties to break, a result of `after` counts only if `before` gave it in no order of storage, and
    // our model does not allow it either.
    for (const { data, plan, before, after } of trials) {
      const difference = differenceBetween(pair, scenario, before, after)
      if (!difference || trials.some((other) => !differenceBetween(pair, scenario, other.before, after))) continue
      if (
        beforeChooses &&
        !candidate.guessed &&
        !('error' in after) &&
        (await beforeAllows(pair, scenario, candidate.data, after, this.budget))
      )
        continue
      return { data, plan, outcomes: [before, after], difference, confirmedBy: pair.schema.dialect }
    }
    return unconfirmed(
      candidate.needsChoice
        ? 'SQL lets `after` give another result there, but the engine did not'
        : 'the engine gave the same result for both',
    )
  }

  private outcomeOf(side: 0 | 1, outcomes: readonly EngineOutcome[]): EngineOutcome {
    const outcome = at(outcomes, side)
    // With arguments, a statement may be refused for their values alone.
    if (
      'error' in outcome &&
      outcome.rejected &&
      this.pair.source.inputs.length === 0 &&
      this.pair.source.before.paths.length === 1 &&
      !this.pair.source.functions?.length
    ) {
      throw invalid(`\`${side === 0 ? 'before' : 'after'}\`: ${outcome.error}`)
    }
    return outcomeOf(this.scenario, side, outcomes)
  }

  /**
   * Whether `before` leaves a choice to the engine on this data: the order of tied rows, which row to keep, or 'a'
   * against 'A'.
   */
  private beforeChooses(data: TestData): boolean {
    const encoding = new PairEncoding(this.scenario, stateOf(data, this.scenario.arrayCapacity), {})
    const { listing } = encoding.outcomes.before
    if (listing && (listing.query.order.length > 0 || listing.query.slice)) listing.positions()
    return encoding.before.choices.length > 0
  }

  /** Whether `after` reads its rows in the order of storage, so that its choices can be foretold. */
  private choosesInStoredOrder(): boolean {
    const { before, after } = this.scenario
    const relations = [...nodesOfStatement(after).relations]
    const isOrdered = Boolean(before.query?.order.length) || after.query?.slice !== undefined
    return relations.every((node) => {
      // The server may sort to group rows, or to remove duplicates.
      if (node.kind === 'aggregate') return !isOrdered && node.calls.every(({ call }) => !call.distinct)
      if (node.kind === 'distinct' || node.kind === 'set') return !isOrdered
      return node.kind !== 'join' && node.kind !== 'window'
    })
  }

  private async byModel(first: Candidate, advice: string): Promise<ConfirmedDifference | Unconfirmed> {
    const { pair, scenario } = this
    if (first.guessed || [...scenario.tables.keys()].some(({ approximate }) => approximate))
      return unconfirmed(`it rests on an approximation, ${advice}`)
    const candidate = first.needsChoice ? await examine(scenario, inKeyOrder(first.data), this.budget) : first
    if (!candidate || (candidate.needsChoice && !(candidate.showsInStoredOrder && this.choosesInStoredOrder()))) {
      return unconfirmed(`it needs the engine to take rows in a certain order, ${advice}`)
    }
    const { data } = candidate
    const plan = replayPlanOf(pair, scenario, data)
    if (!plan) return unconfirmed("its rows could not be completed to meet the schema's other constraints")
    const evaluate = smt.evaluator({ variables: new Map(), unknownFunction: data.unknownFunction })
    const outcomes = scenario.runs.map((run, side) => {
      const encoder = new Encoder(stateOf(data, scenario.arrayCapacity), {
        name: String(side),
        liveness: scenario.liveness,
        runsToTheEnd: scenario.runsToTheEnd,
      })
      return plan.sql[side]?.includes('in ()')
        ? { error: 'a list cannot be empty' }
        : modelOutcome(encoder, run.statement, evaluate)
    })
    const [before, after] = [this.outcomeOf(0, outcomes), this.outcomeOf(1, outcomes)]
    const difference = 'error' in before ? undefined : differenceBetween(pair, scenario, before, after)
    if (!difference) return unconfirmed(`it shows only through a trigger or a choice, ${advice}`)
    return { data, plan, outcomes: [before, after], difference, confirmedBy: null }
  }
}
