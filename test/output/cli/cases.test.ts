import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { check, repository } from './verieql.js'

const cases = join(repository, 'fixtures/kysely-cases')
const expected = JSON.parse(readFileSync(join(cases, 'expected.json'), 'utf8')) as Record<string, object>

it.each(Object.keys(expected))('gives every verdict of the %s project, confirmed on PostgreSQL', async (name) => {
  const { status, verdicts, results } = await check(join(cases, name), ['--no-cache', '--timeout', '60'])
  expect(verdicts).toEqual(expected[name])
  expect(status).toBe(1)
  const unconfirmed = results.filter(
    ({ counterexample }) =>
      counterexample && counterexample.difference !== 'columns' && counterexample.confirmedBy !== 'postgres',
  )
  expect(unconfirmed).toEqual([])
})
