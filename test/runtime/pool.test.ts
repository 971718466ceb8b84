import { expect, it } from 'vitest'
import { type SchemaSource, sqlSide } from '../../src/core/pair/pair.js'
import type { Result } from '../../src/core/pair/result.js'
import { Pool } from '../../src/runtime/workers/pool.js'

const schema: SchemaSource = { dialect: 'sqlite', files: [] }

async function run(ids: string[], { jobs, timeout = 60 }: { jobs?: number; timeout?: number } = { jobs: 1 }) {
  const pool = new Pool({ jobs, entry: new URL('faulty-worker.ts', import.meta.url) })
  const pair = { schema, inputs: [], before: sqlSide(''), after: sqlSide(''), matchColumns: 'name' } as const
  const results = await Promise.all(ids.map((id) => pool.verify({ ...pair, id }, { bound: 1, timeout, prove: false })))
  await pool.close()
  return results
}

const pids = (results: Result[]) => new Set(results.flatMap(({ notes }) => notes?.[0] ?? []))

it.concurrent.each([
  ['crash', 60, 'the worker crashed (exit status 7)'],
  ['hang', 0.1, 'out of time after 0.1 s'],
  ['hoard', 100, 'the worker ran out of memory'],
])('a %s costs only its own pair', async (fault, timeout, reason) => {
  const results = await run(['first', fault, 'last'], { jobs: 1, timeout })
  expect(results).toMatchObject([
    { id: 'first', verdict: 'checked' },
    { id: fault, verdict: 'unknown', reason },
    { id: 'last', verdict: 'checked' },
  ])
  for (const pid of pids(results)) expect(() => process.kill(Number(pid), 0)).toThrow('ESRCH')
})

it.concurrent('does not count a replay against the timeout', async () => {
  expect(await run(['replay'], { jobs: 1, timeout: 0.1 })).toMatchObject([{ verdict: 'checked' }])
})

it('sends a schema to a worker once, and replaces a worker that has grown', async () => {
  const results = await run(['first', 'bloat', 'last'])
  expect(results.map(({ notes }) => notes?.[1])).toEqual(['with schema', 'without schema', 'with schema'])
  expect(pids(results).size).toBe(2)
})

it('starts one worker for little work, unless told otherwise', async () => {
  expect(pids(await run(['a', 'b', 'c'], {})).size).toBe(1)
  expect(pids(await run(['a', 'b', 'c'], { jobs: 2 })).size).toBe(2)
})
