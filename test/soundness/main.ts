// The long soundness campaign: npm run test:soundness -- --dialect postgres --passes 10000 --seed 1
//   --whole SHARE   how many pairs go through all of the product at once, from 0 to 1
//   --z3            have Z3 confirm each answer of the prover's own solver
//   --examples N    how many pairs of each status that is no agreement to shrink and print
import { parseArgs } from 'node:util'
import { closeVerifier } from '../../src/engine/verify/index.js'
import { CAUGHT, FAILED, isAmong, runCampaign, SKIPPED, UPHELD, type Status } from './campaign.js'
import { SolverAudit } from './confirm-solver.js'
import { describeTrial, shrink } from './report.js'

const DIALECTS = ['postgres', 'sqlite', 'mysql'] as const

function stop(message: string): never {
  console.error(message)
  process.exit(2)
}

const { values } = parseArgs({
  options: {
    dialect: { type: 'string' },
    passes: { type: 'string', default: '10000' },
    seed: { type: 'string', default: String(Date.now() % 1_000_000) },
    whole: { type: 'string', default: '0.01' },
    z3: { type: 'boolean', default: false },
    examples: { type: 'string', default: '10' },
  },
})

function numberOf(flag: 'passes' | 'seed' | 'whole' | 'examples'): number {
  return Number(values[flag]) >= 0 ? Number(values[flag]) : stop(`--${flag} takes a number`)
}

const mysqlUrl = process.env.VERIEQL_MYSQL_URL
const dialects = DIALECTS.filter((dialect) => (values.dialect ?? dialect) === dialect)
if (dialects.length === 0) stop(`--dialect is one of ${DIALECTS.join(', ')}`)
if (dialects.includes('mysql') && !mysqlUrl)
  stop('MySQL needs a server: set VERIEQL_MYSQL_URL, or pass another --dialect')

for (const dialect of dialects) {
  const [passes, seed, wholeShare] = [numberOf('passes'), numberOf('seed'), numberOf('whole')]
  const audit = values.z3 ? new SolverAudit() : undefined
  const campaign = { dialect, passes, seed, wholeShare, audit, mysqlUrl, cacheDirectory: 'node_modules/.cache/verieql' }
  const counts = new Map<Status, number>()
  const count = (status: Status): number => counts.get(status) ?? 0
  const started = process.cpuUsage()
  let whole = 0
  for await (const trial of runCampaign(campaign)) {
    counts.set(trial.status, count(trial.status) + 1)
    if (trial.wentThroughAll && trial.status !== 'neverRan') whole++
    if (isAmong(FAILED, trial)) process.exitCode = 1
    if (isAmong([...CAUGHT, ...FAILED], trial) && count(trial.status) <= numberOf('examples'))
      console.log(`${describeTrial(await shrink(trial, campaign))}\n`)
  }
  const { user, system } = process.cpuUsage(started)
  const passed = [...UPHELD, 'wrongPass' as const].reduce((sum, status) => sum + count(status), 0)
  console.log(
    `${dialect}, seed ${seed}: ${passed} pairs passed and ran, ${whole} of them through all of the product, in ${Math.round((user + system) / 1e6)} CPU seconds`,
  )
  for (const group of [UPHELD, CAUGHT, FAILED, SKIPPED])
    console.log(`  ${group.map((status) => `${status} ${count(status)}`).join(', ')}`)
  if (audit) console.log(`  Z3 on the prover's solver: ${JSON.stringify(audit.counts)}`)
}
await closeVerifier()
