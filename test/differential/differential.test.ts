import { afterAll, afterEach, expect, test, vi } from 'vitest'
import { encodeJoin } from '../../src/engine/encode/operators/join.js'
import { closeVerifier } from '../../src/engine/verify/index.js'
import { describeTrial, runCampaign, type Campaign } from './campaign.js'
import { FAILURES, judge } from './compare.js'
import { print } from './generate/text.js'
import { shrink } from './shrink.js'
import { REPLAY_RULES } from '../../src/engine/replay/dialects.js'

vi.mock('../../src/engine/encode/operators/join.js', { spy: true })

const mysqlUrl = process.env.VERIEQL_MYSQL_URL
const QUICK = { queries: 300, seed: 1, solverShare: 0.02, mysqlUrl, cacheDirectory: 'node_modules/.cache/verieql' }

afterEach(() => vi.mocked(encodeJoin).mockReset())
afterAll(closeVerifier)

for (const dialect of ['postgres', 'sqlite', 'mysql'] as const) {
  const skipped = REPLAY_RULES[dialect].needsServer && !mysqlUrl
  test.skipIf(skipped)(
    `the encoding agrees with ${dialect}${skipped ? ' (needs VERIEQL_MYSQL_URL)' : ''}`,
    async () => {
      let agreeing = 0
      for await (const result of runCampaign({ ...QUICK, dialect })) {
        if (result.status === 'agrees') agreeing++
        if (!FAILURES.some((status) => status === result.status)) continue
        const small = await shrink(result, result.status, QUICK)
        expect.fail(describeTrial(small, await judge(small)))
      }
      expect(agreeing / QUICK.queries).toBeGreaterThan(0.9)
    },
  )
}

test('a broken operator is noticed, and the statement that shows it is shrunk', async () => {
  const real = await vi.importActual<{ encodeJoin: typeof encodeJoin }>('../../src/engine/encode/operators/join.js')
  vi.mocked(encodeJoin).mockImplementation((context, join, outer) => {
    // Every outer join loses its unmatched rows.
    return real.encodeJoin(context, Object.assign(join, { type: 'inner' }), outer)
  })
  const campaign: Campaign = { ...QUICK, dialect: 'sqlite', solverShare: 0 }
  for await (const result of runCampaign(campaign)) {
    if (result.status !== 'disagrees' || !print(result.statement).startsWith('SELECT')) continue
    const small = await shrink(result, result.status, campaign)
    expect(describeTrial(small, await judge(small))).toMatch(/(LEFT|RIGHT|FULL) (OUTER )?JOIN/)
    expect(print(small.statement).length).toBeLessThan(print(result.statement).length)
    expect([...small.contents.values()].flat().length).toBeLessThanOrEqual(2)
    return
  }
  expect.fail('no generated statement told an outer join from an inner one')
})
