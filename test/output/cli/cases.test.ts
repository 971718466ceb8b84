import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { check } from './verieql.js'
import { repository } from '../../setup/scratch.js'

const cases = join(repository, 'fixtures/kysely-cases')
const expected = JSON.parse(readFileSync(join(cases, 'expected.json'), 'utf8')) as Record<
  string,
  Record<string, string>
>

it.each(Object.keys(expected))('gives every verdict of the %s project, confirmed on PostgreSQL', async (name) => {
  const { status, verdicts, results } = await check(join(cases, name), ['--no-cache', '--timeout', '60'], {
    VERIEQL_CACHE_DIR: join(repository, 'node_modules/.cache/verieql'),
  })
  const exact = Object.entries(expected[name] ?? {}).map(([id, label]) => [
    id,
    label === 'equivalent' ? 'proved' : label,
  ])
  expect(verdicts).toEqual(Object.fromEntries(exact))
  expect(status).toBe(1)
  const unconfirmed = results.filter(
    ({ counterexample }) =>
      counterexample && counterexample.difference !== 'columns' && counterexample.confirmedBy !== 'postgres',
  )
  expect(unconfirmed).toEqual([])
})
