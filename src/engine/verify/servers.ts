// Settles which server of the `mysql` dialect a pair is verified for. While that is not known, both are asked.
import { CAVEATS } from '../../core/caveats.js'
import { CONNECTION_CHOICES, SERVER_NAMES, type Server } from '../../core/connection.js'
import type { Pair } from '../../core/pair/pair.js'
import type { Result } from '../../core/pair/result.js'
import { Problem } from '../../core/problem.js'
import { DEFAULT_SERVER } from '../../sql/dialects/flags/servers.js'
import { driverOf } from '../../sql/drivers/drivers.js'
import { readSchema } from '../../sql/schema/index.js'
import { lowerSides, type PathRun } from '../bind/index.js'
import { OutOfTime } from '../encode/index.js'
import { serverAt } from '../replay/mysql/server.js'
import type { Clock } from './clock.js'
import type { VerifyOptions } from './options.js'

type Found = Omit<Result, 'id' | 'seconds'>
type Examine = (pair: Pair, options: VerifyOptions) => Promise<Found>

/** The pair as one server reads it. */
interface Reading {
  readonly server: Server
  readonly pair: Pair
  readonly acceptsBefore: boolean
  /** Equal for two servers if the statements mean the same on both. */
  readonly meaning: string
}

const ADVICE = 'Set `server` in the config to say which one you run'

const isPass = ({ verdict }: Found): boolean => verdict === 'proved' || verdict === 'checked'

/** The statements as a text, with ids renumbered. The type of a column counts only where the column is used. */
function meaningOf(runs: readonly PathRun[]): string {
  const numbers = new Map<unknown, number>()
  const numberOf = (value: unknown): number => numbers.get(value) ?? numbers.set(value, numbers.size).size - 1
  const statements = runs.map(({ statement, problem }) => problem?.message ?? statement)
  return JSON.stringify(statements, function (this: { readonly kind?: string }, key: string, value: unknown) {
    if (key === 'traits' || (key === 'columns' && this.kind === 'scan')) return undefined
    if (key === 'id') return numberOf(value)
    if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? String(value) : value
    if (key === 'table' && 'name' in value) return value.name
    if (key === 'type' || Array.isArray(value)) return value
    if (numbers.has(value)) return numberOf(value)
    numberOf(value)
    return value
  })
}

function withServer(pair: Pair, server: Server): Pair {
  return { ...pair, schema: { ...pair.schema, connection: { ...pair.schema.connection, server } } }
}

function readingOn(server: Server, source: Pair): Reading {
  const pair = withServer(source, server)
  const [before = [], after = []] = lowerSides(
    [pair.before, pair.after],
    pair.inputs,
    readSchema(pair.schema),
    driverOf(pair.schema),
  ).runs
  const acceptsBefore = before.every(({ problem }) => problem === undefined)
  return { server, pair, acceptsBefore, meaning: meaningOf([...before, ...after]) }
}

/** The outcome of `examine`, with a problem or the end of time as a verdict. */
function settled(examining: Promise<Found>): Promise<Found> {
  return examining.catch((error: unknown): Found => {
    if (error instanceof OutOfTime) return { verdict: 'unknown', bound: 0, reason: 'out of time' }
    if (error instanceof Problem) return { verdict: error.verdict, bound: 0, reason: error.describe() }
    throw error
  })
}

async function onUnknownServer(source: Pair, options: VerifyOptions, examine: Examine): Promise<Found> {
  const usual = readingOn(DEFAULT_SERVER, source)
  const other = readingOn(
    CONNECTION_CHOICES.mysql.servers.find((one) => one !== DEFAULT_SERVER) ?? DEFAULT_SERVER,
    source,
  )
  if (usual.meaning === other.meaning) return examine(usual.pair, options)
  // `before` runs today, so a server that rejects it is not the one in use.
  const [first, second] = other.acceptsBefore && !usual.acceptsBefore ? [other, usual] : [usual, other]
  const found = await settled(examine(first.pair, options))
  if (found.verdict === 'unknown' || found.verdict === 'unsupported') return found
  const assuming = { ...found, assumes: [...(found.assumes ?? []), CAVEATS[first.server]] }
  if (first.acceptsBefore && !second.acceptsBefore) return isPass(found) ? assuming : found

  const check = await settled(examine(second.pair, { ...options, explain: false }))
  if (isPass(found)) {
    if (!isPass(check) || (found.verdict === 'proved' && check.verdict !== 'proved')) return assuming
    const assumes = [...new Set([...(found.assumes ?? []), ...(check.assumes ?? [])])]
    return assumes.length > 0 ? { ...found, assumes } : found
  }
  // What is unsupported on one server alone is something that it rejects under its default settings.
  if (!isPass(check) && check.verdict !== 'unknown') return found
  const fault = found.reason ?? `the queries differ on ${SERVER_NAMES[first.server]}`
  const elsewhere = isPass(check) ? 'passes' : 'is not decided'
  return {
    verdict: 'unknown',
    bound: 0,
    reason: `${fault}, but the pair ${elsewhere} on ${SERVER_NAMES[second.server]}. ${ADVICE}`,
  }
}

/** The config decides, then the dump, then the connected server, which may be no more than a scratch one. */
export async function examineOnServer(
  source: Pair,
  options: VerifyOptions,
  clock: Clock,
  examine: Examine,
): Promise<Found> {
  if (CONNECTION_CHOICES[source.schema.dialect].servers.length === 0) return examine(source, options)
  const { mysqlUrl } = options
  const connected = mysqlUrl === undefined ? undefined : await clock.during('startup', () => serverAt(mysqlUrl))
  const server = readSchema(source.schema).server ?? connected
  if (server === undefined) return onUnknownServer(source, options, examine)
  // The other server can stand in only for statements that mean the same on both.
  const standsIn =
    connected === undefined ||
    connected === server ||
    readingOn(connected, source).meaning === readingOn(server, source).meaning
  return examine(withServer(source, server), standsIn ? options : { ...options, mysqlUrl: undefined })
}
