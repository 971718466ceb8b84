// The long differential run: npm run test:differential -- --dialect postgres --queries 20000 --seed 1
//   --solver SHARE   how many statements go through Z3, from 0 to 1
//   --show STATUS    shrink and print the statements with this status, in place of the failures
//   --examples N     how many to shrink and print
import { parseArgs } from 'node:util'
import { closeVerifier } from '../../src/engine/verify/index.js'
import { describeTrial, runCampaign } from './campaign.js'
import { FAILURES, judge, SKIPS } from './compare.js'
import { shrink } from './shrink.js'

const DIALECTS = ['postgres', 'sqlite', 'mysql'] as const

function stop(message: string): never {
  console.error(message)
  process.exit(2)
}

const { values } = parseArgs({
  options: {
    dialect: { type: 'string' },
    queries: { type: 'string', default: '20000' },
    seed: { type: 'string', default: '1' },
    solver: { type: 'string', default: '0.02' },
    show: { type: 'string' },
    examples: { type: 'string', default: '10' },
  },
})

function numberOf(flag: 'queries' | 'seed' | 'solver' | 'examples'): number {
  return Number(values[flag]) >= 0 ? Number(values[flag]) : stop(`--${flag} takes a number`)
}

function tally(counts: Map<string, number>, key: string): number {
  counts.set(key, (counts.get(key) ?? 0) + 1)
  return counts.get(key) ?? 0
}

const mysqlUrl = process.env.VERIEQL_MYSQL_URL
const dialects = DIALECTS.filter((dialect) => (values.dialect ?? dialect) === dialect)
if (dialects.length === 0) stop(`--dialect is one of ${DIALECTS.join(', ')}`)
if (dialects.includes('mysql') && !mysqlUrl)
  stop('MySQL needs a server: set VERIEQL_MYSQL_URL, or pass another --dialect')
const shown: readonly string[] = values.show ? [values.show] : FAILURES

let failures = 0
for (const dialect of dialects) {
  const [queries, seed, solverShare] = [numberOf('queries'), numberOf('seed'), numberOf('solver')]
  const campaign = { dialect, queries, seed, solverShare, mysqlUrl, cacheDirectory: 'node_modules/.cache/verieql' }
  const [statuses, reasons] = [new Map<string, number>(), new Map<string, number>()]
  let examples = numberOf('examples')
  for await (const result of runCampaign(campaign)) {
    tally(statuses, result.status)
    const cause = result.reason?.replace(/\n[^]*| \(at (line|column) \d.*/, '').replace(/\d+/g, 'N')
    const isRepeat = cause !== undefined && tally(reasons, `${result.status}: ${cause.slice(0, 110)}`) > 1
    if (isRepeat || !shown.includes(result.status) || examples-- <= 0) continue
    const small = await shrink(result, result.status, campaign)
    console.log(`${describeTrial(small, await judge(small))}\n`)
  }
  const count = (status: string) => statuses.get(status) ?? 0
  for (const [reason, times] of [...reasons].sort((a, b) => b[1] - a[1]).slice(0, 15))
    console.log(`${String(times).padStart(6)}  ${reason}`)
  const shares = ['agrees', ...SKIPS].map((status) => `${status} ${((100 * count(status)) / queries).toFixed(1)}%`)
  console.log(
    `${dialect}, seed ${seed}, ${queries} statements: ${[...shares, ...FAILURES.map((status) => `${status} ${count(status)}`)].join(', ')}`,
  )
  failures += FAILURES.reduce((sum, status) => sum + count(status), 0)
}
await closeVerifier()
process.exitCode = failures > 0 ? 1 : 0
