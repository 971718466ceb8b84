import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import type { JsonTestResults } from 'vitest/reporters'
import { writeFiles } from '../../setup/scratch.js'
import { installed, right, shell, wrong, wrongLine } from './support.js'

const rulesTest = `import { testRules } from 'verieql/vitest'\ntestRules()`

async function vitest(folder: string) {
  const { status, output } = await shell(folder, 'vitest run --reporter default --reporter json --outputFile out.json')
  const { testResults } = JSON.parse(readFileSync(join(folder, 'out.json'), 'utf8')) as JsonTestResults
  const tests = testResults.flatMap(({ assertionResults }) => assertionResults)
  return { status, output, tests: Object.fromEntries(tests.map((test) => [test.title, test.status])) }
}

it('makes a test of each rule, which fails with the counterexample', async () => {
  const folder = installed({ 'rules.test.ts': rulesTest, 'rules.ts': wrong })
  const failed = await vitest(folder)
  expect(failed).toMatchObject({ status: 1, tests: { adults: 'passed', seniors: 'failed' } })
  expect(failed.output).toContain('Confirmed on SQLite')
  expect(failed.output).toContain(`rules.ts:${wrongLine}`)

  writeFiles(folder, { 'rules.ts': right })
  expect(await vitest(folder)).toMatchObject({ status: 0, tests: { adults: 'passed' } })
})

it('fails if there is no rule', async () => {
  const { status, output } = await vitest(installed({ 'rules.test.ts': rulesTest }))
  expect(output).toContain('no rule found')
  expect(status).toBe(1)
})

it('compares live builders, and takes what cannot be checked for neither answer', async () => {
  const test = `
    import * as kysely from 'kysely'
    import 'verieql/vitest'
    import { expect, it, vi } from 'vitest'
    vi.setConfig({ testTimeout: 0 })
    const db = new kysely.Kysely({ dialect: {
      createAdapter: () => new kysely.SqliteAdapter(),
      createDriver: () => new kysely.DummyDriver(),
      createQueryCompiler: () => new kysely.SqliteQueryCompiler(),
    } })
    const users = db.selectFrom('users').select('id')
    const over = (age) => users.where('age', '>', age)
    it('right', () => expect(users.where('age', '>=', 18)).toBeEquivalentTo(over(17)))
    it('wrong', () => expect(over(18)).toBeEquivalentTo(over(17)))
    it('not right', () => expect(over(17)).not.toBeEquivalentTo(over(17)))
    it('not wrong', () => expect(over(18)).not.toBeEquivalentTo(over(17)))
    it('adds an order', () => expect(users.orderBy('id')).toBeEquivalentTo(users))
    it('drops an order', () => expect(users).toBeEquivalentTo(users.orderBy('age')))
    it('invalid', () => expect(users.select('agee')).toBeEquivalentTo(users))
    it('not invalid', () => expect(users.select('agee')).not.toBeEquivalentTo(users))
    it('own schema', () => expect('select x from t').toBeEquivalentTo('select distinct x from t', {
      dialect: 'sqlite', schema: 'create table t (x integer)', asSets: true,
    }))`
  const { tests, output } = await vitest(installed({ 'live.test.js': test }))
  const withStatus = (status: string) => Object.keys(tests).filter((name) => tests[name] === status)
  expect(withStatus('passed')).toEqual(['right', 'not wrong', 'adds an order', 'own schema'])
  expect(withStatus('failed')).toEqual(['wrong', 'not right', 'drops an order', 'invalid', 'not invalid'])
  expect(output).toContain('Confirmed on SQLite')
})
