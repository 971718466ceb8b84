// A seeded search for wrong passes: pairs are generated, and those that pass are run on the real engine.
import { range, zip } from '../../src/core/algebra/lists.js'
import type { Dialect } from '../../src/core/dialect.js'
import type { LoweredPair } from '../../src/engine/bind/index.js'
import type { ReplayOptions } from '../../src/engine/replay/index.js'
import { verifyPair } from '../../src/engine/verify/index.js'
import { loadParser } from '../../src/sql/index.js'
import { Random } from '../differential/generate/random.js'
import { print, type Part } from '../differential/generate/text.js'
import type { SolverAudit } from './confirm-solver.js'
import { generateDatabase, generateSchema, type CampaignSchema, type EdgeDatabase, type Values } from './databases.js'
import { differenceIn, isExcused, isOpenChoice, runOn, sourceOf, type Run } from './oracle.js'
import { generatePair, sidesOf } from './pairs.js'
import { assumesOf, isProved, lowered, pairOf, passesBeforeVote } from './product.js'

export interface Campaign extends ReplayOptions {
  readonly dialect: Dialect
  readonly seed: number
  /** It ends once this many pairs have passed and run. */
  readonly passes: number
  /** The share of pairs that go through all of the product at once. The others go to its prover, at first. */
  readonly wholeShare: number
  readonly audit?: SolverAudit
}

/** The pair did not pass, or the engine ran its `before` on no database. */
export const SKIPPED = ['notPassed', 'neverRan'] as const
/** `open`: the results differ by a choice that `before` leaves. `unsure`: they may. `assumed`: as the pass allows. */
export const UPHELD = ['agrees', 'open', 'unsure', 'assumed'] as const
/** The engine contradicts the proof, but the product as a whole does not pass the pair. Each is a gap in the model. */
export const CAUGHT = ['caughtBySampling', 'caughtByVote'] as const
export const FAILED = ['wrongPass', 'deniedByZ3', 'crashed'] as const

export type Status = (typeof SKIPPED | typeof UPHELD | typeof CAUGHT | typeof FAILED)[number]

export interface Trial {
  readonly schema: CampaignSchema
  readonly pair: Part
  readonly status: Status
  readonly wentThroughAll?: boolean
  /** The run that contradicts the pass. */
  readonly run?: Run
  readonly error?: unknown
}

export interface Pass {
  readonly pair: Part
  readonly lowered: LoweredPair
  /** For `checked`: the most rows in a table of which the pass says something. */
  readonly rowBound: number
  /** Set if the whole product gave the pass. */
  readonly assumes?: readonly string[]
}

const PAIRS_A_SCHEMA = 150
const ROW_BOUND = 2
const MOST_ROWS = 4

/** The values of each database on a schema, and the most rows in its tables. */
function databaseKinds(dialect: Dialect): (readonly [Values, number])[] {
  return [
    ['ordinary', ROW_BOUND],
    ['ordinary', ROW_BOUND],
    ['ordinary', MOST_ROWS],
    ['ordinary', MOST_ROWS],
    ['extreme', ROW_BOUND],
    [dialect === 'postgres' ? 'notFinite' : 'fractionalArgument', MOST_ROWS],
  ]
}

function verifyOptions({ mysqlUrl, cacheDirectory }: Campaign) {
  return { bound: ROW_BOUND, timeout: 2, prove: true, mysqlUrl, cacheDirectory }
}

async function passOfProduct(pair: Part, own: LoweredPair, campaign: Campaign): Promise<Pass | undefined> {
  const { verdict, assumes = [] } = await verifyPair(own.source, verifyOptions(campaign))
  if (verdict !== 'proved' && verdict !== 'checked') return undefined
  return { pair, lowered: own, assumes, rowBound: verdict === 'proved' ? Infinity : ROW_BOUND }
}

export async function passOf(
  schema: CampaignSchema,
  pair: Part,
  isWhole: boolean,
  campaign: Campaign,
): Promise<Pass | undefined> {
  const own = lowered(pairOf(sourceOf(schema), sidesOf(pair)))
  if (!own) return undefined
  if (isWhole) return passOfProduct(pair, own, campaign)
  return (await isProved(own)) ? { pair, lowered: own, rowBound: Infinity } : undefined
}

function fits({ contents }: EdgeDatabase, { rowBound }: Pass): boolean {
  return [...contents.values()].every((rows) => rows.length <= rowBound)
}

/** `wrongPass` here is a verdict on this pass alone, which may not be the whole product's. */
export async function judge(
  schema: CampaignSchema,
  pass: Pass,
  runs: readonly Run[],
): Promise<Pick<Trial, 'status' | 'run'>> {
  const covered = runs.filter(({ database, before }) => fits(database, pass) && !('error' in before))
  let status: Status = covered.length > 0 ? 'agrees' : 'neverRan'
  for (const run of covered) {
    const difference = differenceIn(run)
    if (!difference) continue
    const isOpen = await isOpenChoice(schema, run, difference)
    if (isOpen === true) status = 'open'
    else if (isExcused(pass.assumes ?? assumesOf(pass.lowered), run, difference)) status = 'assumed'
    else if (isOpen === 'unsure') status = 'unsure'
    else return { status: 'wrongPass', run }
  }
  return { status }
}

/** A proof that the engine contradicts goes through the whole product, which may yet catch it. */
async function judgeFully(
  schema: CampaignSchema,
  pass: Pass,
  runs: readonly Run[],
  campaign: Campaign,
): Promise<Trial> {
  const { pair } = pass
  const first = await judge(schema, pass, runs)
  if (first.status !== 'wrongPass' || pass.assumes)
    return { schema, pair, ...first, wentThroughAll: pass.assumes !== undefined }
  const whole = await passOfProduct(pair, pass.lowered, campaign)
  if (whole) return judgeFully(schema, whole, runs, campaign)
  const status = (await passesBeforeVote(pass.lowered, verifyOptions(campaign))) ? 'caughtByVote' : 'caughtBySampling'
  return { schema, pair, status, run: first.run }
}

async function* trialsOnOneSchema(random: Random, campaign: Campaign): AsyncGenerator<Trial> {
  const { audit, dialect } = campaign
  const schema = generateSchema(random, dialect)
  const databases = databaseKinds(dialect).map(([values, rows]) => generateDatabase(random, schema, values, rows))
  const pairs = range(PAIRS_A_SCHEMA).map(() => generatePair(random.fork(), schema.generated))
  const passes: Pass[] = []
  for (const pair of new Map(pairs.map((each) => [print(each), each])).values()) {
    const isWhole = random.chance(campaign.wholeShare)
    const ask = (): Promise<Pass | undefined> => passOf(schema, pair, isWhole, campaign)
    try {
      const pass = await (audit ? audit.during(ask) : ask())
      if (await audit?.denies()) yield { schema, pair, status: 'deniedByZ3' }
      else if (pass) passes.push(pass)
      else yield { schema, pair, status: 'notPassed' }
    } catch (error) {
      yield { schema, pair, status: 'crashed', error }
    }
  }
  const runs = passes.map((): Run[] => [])
  const sides = passes.map(({ pair }) => sidesOf(pair))
  for (const database of databases)
    for (const [own, run] of zip(runs, await runOn(schema, database, sides, campaign))) own.push(run)
  for (const [pass, own] of zip(passes, runs))
    yield await judgeFully(schema, pass, own, campaign).catch((error: unknown): Trial => ({
      schema,
      pair: pass.pair,
      status: 'crashed',
      error,
    }))
}

export function isAmong(statuses: readonly Status[], { status }: Trial): boolean {
  return statuses.includes(status)
}

export async function* runCampaign(campaign: Campaign): AsyncGenerator<Trial> {
  await loadParser()
  const seeds = new Random(campaign.seed)
  for (let passes = 0; passes < campaign.passes;)
    for await (const trial of trialsOnOneSchema(seeds.fork(), campaign)) {
      if (isAmong([...UPHELD, 'wrongPass'], trial)) passes++
      yield trial
    }
}
