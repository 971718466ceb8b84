// Tells a real difference from one of the choices that SQL leaves to the engine.
import { alignQueries, type LoweredPair } from '../../bind/index.js'
import {
  examine,
  Random,
  type Scenario,
  scenarioOf,
  type SolverBudget,
  type TestData,
  type Tuple,
} from '../../search/index.js'
import { queryReturning } from './model-outcome.js'
import type { EngineRows } from './observation.js'

const SHUFFLES = 6

function reordered(data: TestData, order: (rows: readonly Tuple[]) => Tuple[]): TestData {
  return { ...data, tables: new Map([...data.tables].map(([table, rows]) => [table, order(rows)])) }
}

/**
 * The same data with its rows inserted in several orders, since an engine usually breaks ties by the order of storage.
 */
export function storageOrders(data: TestData): TestData[] {
  const random = new Random(1)
  const shuffles = Array.from({ length: SHUFFLES }, () => reordered(data, (rows) => random.shuffled(rows)))
  return [data, reordered(data, (rows) => rows.toReversed()), ...shuffles]
}

/** Whether, according to the model, `before` could have returned these rows of `side` on the data. */
export async function beforeAllows(
  pair: LoweredPair,
  scenario: Scenario,
  data: TestData,
  { rows }: EngineRows,
  budget: SolverBudget,
  side: 0 | 1 = 1,
): Promise<boolean> {
  const like = scenario.runs[side].statement.query
  const given = like && queryReturning(rows, like.outputs)
  const queries = given && alignQueries(scenario.runs[0].statement.query, given, pair.source)
  if (!queries || scenario.before.writes.length + scenario.after.writes.length > 0) return false
  const fixed = { ...scenario, before: { query: queries[0], writes: [] }, after: { query: queries[1], writes: [] } }
  return (await examine(scenarioOf(pair, fixed, scenario.arrayCapacity), data, budget)) === undefined
}
