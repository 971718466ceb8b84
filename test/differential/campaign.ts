// A seeded run of generated statements against one engine.
import { range, zip } from '../../src/core/algebra/lists.js'
import { datumKey, type EngineOutcome, type ReplayOptions } from '../../src/engine/replay/index.js'
import type { Dialect } from '../../src/core/dialect.js'
import { loadParser } from '../../src/sql/index.js'
import { insertsOf, judge, onEngine, type Trial, type TrialVerdict } from './compare.js'
import { meetsEngineBug } from './engine-bugs.js'
import { Queries } from './generate/queries.js'
import { Random } from './generate/random.js'
import { print, type Part } from './generate/text.js'
import { generateContents, generateTestSchema } from './generate/test-schema.js'
import { generateWrite } from './generate/writes.js'

export interface Campaign extends ReplayOptions {
  readonly dialect: Dialect
  readonly queries: number
  readonly seed: number
  /** The share of statements that go through Z3. */
  readonly solverShare: number
}

const QUERIES_A_SCHEMA = 88
const WRITES_A_SCHEMA = 12
const DATABASES_A_QUERY = 3

async function trialsOnOneSchema(random: Random, campaign: Campaign): Promise<Trial[]> {
  const testSchema = generateTestSchema(random, campaign.dialect)
  const databases = random.fork()
  const onNewDatabase = async (statements: readonly Part[]): Promise<Trial[]> => {
    const contents = generateContents(databases, testSchema)
    const outcomes = await onEngine(testSchema, contents, statements, campaign)
    if (typeof outcomes === 'string')
      throw new Error(`${outcomes}\n${testSchema.ddl}\n${insertsOf(testSchema, contents)}`)
    return zip(statements, outcomes).map(([statement, engine]) => ({
      testSchema,
      contents,
      statement,
      engine,
      throughSolver: false,
    }))
  }
  const generate = (count: number, make: (own: Random) => Part): Part[] =>
    range(count).map(() => {
      const own = random.fork()
      for (;;) {
        const statement = make(own)
        if (!meetsEngineBug(print(statement), testSchema.dialect)) return statement
      }
    })
  const trials = await onNewDatabase(
    generate(WRITES_A_SCHEMA, (own) => generateWrite(own, testSchema, own.pick(testSchema.tables))),
  )
  let queries = generate(QUERIES_A_SCHEMA, (own) => new Queries(own, testSchema).statement())
  // An empty result tests little, so such a query gets another database.
  for (let attempt = 1; queries.length > 0; attempt++) {
    const tried = await onNewDatabase(queries)
    const isKept = ({ engine }: Trial) => attempt === DATABASES_A_QUERY || 'error' in engine || engine.rows.length > 0
    trials.push(...tried.filter(isKept))
    queries = tried.filter((trial) => !isKept(trial)).map(({ statement }) => statement)
  }
  return random.shuffled(trials).map((trial) => ({ ...trial, throughSolver: random.chance(campaign.solverShare) }))
}

export async function* runCampaign(campaign: Campaign): AsyncGenerator<Trial & TrialVerdict> {
  await loadParser()
  const seeds = new Random(campaign.seed)
  for (let left = campaign.queries; left > 0;) {
    const trials = await trialsOnOneSchema(seeds.fork(), campaign)
    for (const trial of trials.slice(0, left)) yield { ...trial, ...(await judge(trial)) }
    left -= trials.length
  }
}

function describeOutcome(outcome: EngineOutcome, text: string): string {
  if ('error' in outcome) return outcome.error
  const written = [...outcome.tables].filter(([table]) => /^(?:\w+ ){1,2}(t\d)/.exec(text)?.[1] === table)
  const show = ({ rows }: { rows: typeof outcome.rows }) =>
    rows.map((elements) => datumKey({ elements })).join(' ') || 'no rows'
  return [show(outcome), ...written.map(([table, rows]) => `${table}: ${show(rows)}`)].join('; ')
}

/** The SQL that reproduces a trial. */
export function describeTrial(trial: Trial, { status, reason, expected }: TrialVerdict): string {
  const text = print(trial.statement)
  const inserts = insertsOf(trial.testSchema, trial.contents)
  const isUsed = (line: string) => text.includes('v1') || (text + inserts).includes(line.split(' ')[2] ?? '')
  return [
    `-- ${trial.testSchema.dialect}: ${status}${trial.throughSolver ? ' through Z3' : ''}${reason ? `: ${reason}` : ''}`,
    ...trial.testSchema.ddl.split('\n').filter(isUsed),
    ...(inserts ? [inserts] : []),
    `${text};`,
    `-- engine: ${describeOutcome(trial.engine, text)}`,
    ...(expected ? [`-- model:  ${describeOutcome(expected, text)}`] : []),
  ].join('\n')
}
