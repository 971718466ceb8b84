// Decides whether a finding may be reported: on the real engine where there is one.
import { at } from '../../../core/algebra/lists.js'
import { isNumeric } from '../../../core/algebra/type.js'
import { nodesOfStatement } from '../../../core/algebra/walk.js'
import { alignQueries, type BoundPair } from '../../bind/index.js'
import { Encoder } from '../../encode/index.js'
import { invalid } from '../../../core/problem.js'
import { type EngineOutcome, replay, type Replayed } from '../../replay/index.js'
import {
  Contrast,
  examine,
  type Finding,
  type Means,
  Random,
  type Scenario,
  scenarioOf,
  stateOf,
  type Tuple,
  type World,
} from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { Clock } from '../clock.js'
import type { Evidence } from './counterexample.js'
import { type Experiment, experimentOf } from './experiment.js'
import { modelOutcome, queryReturning } from './model-outcome.js'
import { differenceBetween, type Rows, seenByCaller } from './observation.js'
import type { VerifyOptions } from '../options.js'

/** Why a finding is not reported. */
export interface Doubt {
  readonly doubt: string
}

function doubt(reason: string): Doubt {
  return { doubt: reason }
}

const SHUFFLES = 6
const started = new Set<string>()

export function forgetEngines(): void {
  started.clear()
}

function reordered(world: World, order: (rows: readonly Tuple[]) => Tuple[]): World {
  return { ...world, tables: new Map([...world.tables].map(([table, rows]) => [table, order(rows)])) }
}

/** An engine's choices follow the order in which rows were stored. */
function storageOrders(world: World): World[] {
  const random = new Random(1)
  const shuffles = Array.from({ length: SHUFFLES }, () => reordered(world, (rows) => random.shuffled(rows)))
  return [world, reordered(world, (rows) => rows.toReversed()), ...shuffles]
}

/** InnoDB stores rows in the order of their primary key. */
function inKeyOrder(world: World): World {
  const tables = [...world.tables].map(([table, rows]) => {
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
  return { ...world, tables: new Map(tables) }
}

export class Confirmer {
  /** Many candidates shrink to one. */
  private readonly replays = new Map<string, Replayed>()

  constructor(
    private readonly bound: BoundPair,
    private readonly scenario: Scenario,
    private readonly options: VerifyOptions,
    private readonly clock: Clock,
    private readonly means: Means,
  ) {}

  get hasEngine(): boolean {
    return this.bound.schema.dialect !== 'mysql' || this.options.mysqlUrl !== undefined
  }

  confirm(finding: Finding): Promise<Evidence | Doubt> {
    return this.hasEngine ? this.clock.during('replay', () => this.onEngine(finding)) : this.byModel(finding)
  }

  private async run({ request }: Experiment): Promise<Replayed> {
    const { dialect } = this.bound.schema
    if (!started.has(dialect))
      await this.clock.during('startup', () => replay({ ...request, statements: [] }, this.options))
    started.add(dialect)
    const key = JSON.stringify([request.setupSql, request.statements])
    const replayed = this.replays.get(key) ?? (await replay(request, this.options))
    this.replays.set(key, replayed)
    return replayed
  }

  private async onEngine(finding: Finding): Promise<Evidence | Doubt> {
    const { bound, scenario } = this
    const beforeChooses = this.beforeChooses(finding.world)
    const trials: { world: World; experiment: Experiment; before: Rows; after: EngineOutcome }[] = []
    const tried = new Set<string>()
    for (const world of beforeChooses || finding.needsChoice ? storageOrders(finding.world) : [finding.world]) {
      const experiment = experimentOf(bound, scenario, world)
      if (!experiment) return doubt("its rows could not be completed to meet the schema's other constraints")
      if (tried.has(experiment.request.setupSql)) continue
      tried.add(experiment.request.setupSql)
      const replayed = await this.run(experiment)
      if (replayed.status !== 'ran')
        return doubt(`its rows could not be created: ${'error' in replayed ? replayed.error : 'there is no engine'}`)
      const [before, after] = [this.outcomeOf(0, replayed.outcomes), this.outcomeOf(1, replayed.outcomes)]
      if ('error' in before) return doubt(`\`before\` failed on it: ${before.error}`)
      if ('error' in after && after.unfinished) return doubt(`\`after\` was stopped: ${after.error}`)
      trials.push({ world, experiment, before, after })
      if (!beforeChooses && differenceBetween(bound, scenario, before, after)) break
    }

    // Where `before` has a choice, no order of storage may make it give the same, and nor may the model.
    for (const { world, experiment, before, after } of trials) {
      const difference = differenceBetween(bound, scenario, before, after)
      if (!difference || trials.some((other) => !differenceBetween(bound, scenario, other.before, after))) continue
      if (beforeChooses && !finding.guessed && !('error' in after) && (await this.beforeAllows(finding.world, after)))
        continue
      return { world, experiment, outcomes: [before, after], difference, confirmedBy: bound.schema.dialect }
    }
    return doubt(
      finding.needsChoice
        ? 'SQL lets `after` give another result there, but the engine did not'
        : 'the engine gave the same result for both',
    )
  }

  private outcomeOf(side: 0 | 1, outcomes: readonly EngineOutcome[]): EngineOutcome {
    const [run, outcome] = [this.scenario.runs[side], at(outcomes, side)]
    // With arguments, a statement may be refused for their values alone.
    if (
      'error' in outcome &&
      outcome.rejected &&
      this.bound.pair.inputs.length === 0 &&
      this.bound.pair.before.paths.length === 1 &&
      !this.bound.pair.functions?.length
    ) {
      throw invalid(`\`${side === 0 ? 'before' : 'after'}\`: ${outcome.error}`)
    }
    const seen = seenByCaller(run, outcome)
    const throwsOnNoRow = side === 1 && run.path.requiresRow && !this.scenario.runs[0].path.requiresRow
    return throwsOnNoRow && !('error' in seen) && seen.rows.length === 0 ? { error: 'no result' } : seen
  }

  /** Whether `before` leaves anything to the engine on this world: a tie, a row to keep, a spelling. */
  private beforeChooses(world: World): boolean {
    const contrast = new Contrast(this.scenario, stateOf(world, this.scenario.arrayCapacity), {})
    const { listing } = contrast.outcomes.before
    if (listing && (listing.query.order.length > 0 || listing.query.slice)) listing.positions()
    return contrast.before.choices.length > 0
  }

  private async beforeAllows(world: World, { rows }: Rows): Promise<boolean> {
    const { bound, scenario } = this
    const [before, after] = scenario.runs.map(({ statement }) => statement)
    const given = after?.query && queryReturning(rows, after.query.outputs)
    const queries = given && alignQueries(before?.query, given, bound.pair)
    if (!queries || scenario.before.writes.length + scenario.after.writes.length > 0) return false
    const fixed = { ...scenario, before: { query: queries[0], writes: [] }, after: { query: queries[1], writes: [] } }
    return (await examine(scenarioOf(bound, fixed, scenario.arrayCapacity), world, this.means)) === undefined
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

  private async byModel(first: Finding): Promise<Evidence | Doubt> {
    const { bound, scenario } = this
    const advice = 'and only a MySQL server, given as `mysqlUrl`, could confirm it'
    if (first.guessed || [...scenario.tables.keys()].some(({ approximate }) => approximate))
      return doubt(`it rests on an approximation, ${advice}`)
    const finding = first.needsChoice ? await examine(scenario, inKeyOrder(first.world), this.means) : first
    if (!finding || (finding.needsChoice && !(finding.showsInStoredOrder && this.choosesInStoredOrder()))) {
      return doubt(`it needs the engine to take rows in a certain order, ${advice}`)
    }
    const { world } = finding
    const experiment = experimentOf(bound, scenario, world)
    if (!experiment) return doubt("its rows could not be completed to meet the schema's other constraints")
    const evaluate = smt.evaluator({ variables: new Map(), unknownFunction: world.unknownFunction })
    const outcomes = scenario.runs.map((run, side) => {
      const encoder = new Encoder(stateOf(world, scenario.arrayCapacity), {
        name: String(side),
        liveness: scenario.liveness,
        runsToTheEnd: scenario.runsToTheEnd,
      })
      return experiment.sql[side]?.includes('in ()')
        ? { error: 'a list cannot be empty' }
        : modelOutcome(encoder, run.statement, evaluate)
    })
    const [before, after] = [this.outcomeOf(0, outcomes), this.outcomeOf(1, outcomes)]
    const difference = 'error' in before ? undefined : differenceBetween(bound, scenario, before, after)
    if (!difference) return doubt(`it shows only through a trigger or a choice, ${advice}`)
    return { world, experiment, outcomes: [before, after], difference, confirmedBy: null }
  }
}
