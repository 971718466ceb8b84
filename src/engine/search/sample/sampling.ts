// Looks for a counterexample by evaluating the queries on generated databases, which needs no solver.
import type { Statement } from '../../../core/algebra/statement.js'
import { nodesOfStatement, outerColumns } from '../../../core/algebra/walk.js'
import { Encoder } from '../../encode/index.js'
import { TooLarge } from '../../../core/problem.js'
import type { DataCheck, DataCheckResult } from '../solve/bounded.js'
import type { DataGenerator } from './generate.js'
import { survivingRows } from './surviving-rows.js'
import type { Scenario } from '../scenario.js'
import { stateOf, type TestData } from '../test-data.js'

const LARGEST_THRESHOLD = 20_000
const LARGE_SHAPES = 200
/** For each threshold: rows generated in all, and databases tried. */
const LARGE_ROWS = 30_000
const LARGE_TRIALS = 24

const MAX_OVERSIZED = 3

/** A database on which the joins multiply too far is simply not tried. */
async function unlessTooLarge(checked: () => Promise<DataCheckResult>): Promise<DataCheckResult | 'tooLarge'> {
  try {
    return await checked()
  } catch (error) {
    if (error instanceof TooLarge) return 'tooLarge'
    throw error
  }
}

/** Tries the databases with these seeds, and smaller ones if they turn out too costly. */
export async function sampleSmall(
  generator: DataGenerator,
  rowBound: number,
  seeds: { from: number; to: number },
  checkData: DataCheck,
): Promise<boolean> {
  let oversized = 0
  for (let seed = seeds.from; seed < seeds.to; seed++) {
    const rows = rowBound - Math.floor(oversized / MAX_OVERSIZED)
    if (rows < 1) break
    const checked = await unlessTooLarge(() => checkData(generator.small(seed, rows)))
    if (checked === 'accepted') return true
    if (checked === 'tooLarge') oversized++
  }
  return false
}

/** How many times the larger statement reads a table. */
export function scanCount({ before, after }: Scenario): number {
  const scans = (statement: Statement): number =>
    [...nodesOfStatement(statement).relations].filter(({ kind }) => kind === 'scan').length
  return Math.max(scans(before), scans(after))
}

/** Tries the databases with these seeds that are built from the queries. */
export async function sampleJoined(
  scenario: Scenario,
  generator: DataGenerator,
  seeds: { from: number; to: number },
  checkData: DataCheck,
): Promise<boolean> {
  for (let seed = seeds.from; seed < seeds.to; seed++) {
    const data = survivingRows(scenario, generator, seed)
    if (data && (await unlessTooLarge(() => checkData(data))) === 'accepted') return true
  }
  return false
}

/** The numbers of rows, beyond the bound, that the queries' constants make special. */
export function thresholdsBeyond(generator: DataGenerator, rowBound: number): number[] {
  return [...generator.hints.thresholds]
    .filter((rows) => rows >= rowBound && rows > 1)
    .sort((left, right) => left - right)
}

/**
 * Whether several rows reach an aggregate, a window or a LIMIT. This is tried on a small database, to skip shapes that
 * would be useless at full size.
 */
function feedsACount(scenario: Scenario, data: TestData): boolean {
  const counted = [...scenario.nodes.relations].flatMap((node) =>
    node.kind === 'aggregate' || node.kind === 'window' || node.kind === 'limit' ? [node.input] : [],
  )
  const listed = [scenario.before.query, scenario.after.query].flatMap((query) =>
    query?.slice ? [query.relation] : [],
  )
  const watched = [...counted, ...listed]
  if (watched.some((relation) => outerColumns(relation).size > 0)) return true
  const encoder = new Encoder(stateOf(data, scenario.arrayCapacity), { liveness: scenario.liveness })
  return watched.some((relation) => encoder.relation(relation, undefined).rows.length > 1)
}

/** Tries large databases: for `HAVING count(*) > 100`, say, those with 100 and 101 rows. */
export async function sampleLarge(
  scenario: Scenario,
  generator: DataGenerator,
  rowBound: number,
  checkData: DataCheck,
): Promise<boolean> {
  for (const threshold of thresholdsBeyond(generator, rowBound)
    .filter((rows) => rows <= LARGEST_THRESHOLD)
    .slice(0, 4)) {
    let trials = Math.max(2, Math.min(LARGE_TRIALS, Math.floor(LARGE_ROWS / threshold)))
    for (let seed = 0; seed < LARGE_SHAPES && trials > 0; seed++) {
      const checked = await unlessTooLarge(async () => {
        if (!feedsACount(scenario, generator.large(seed, 2))) return 'none'
        trials--
        return checkData(generator.large(seed, threshold + (trials % 3 === 0 ? 0 : 1)))
      })
      if (checked === 'accepted') return true
    }
  }
  return false
}
