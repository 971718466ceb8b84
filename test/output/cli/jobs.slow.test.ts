import { expect, it } from 'vitest'
import { line, parse } from './batch-lines.js'
import { project, start } from './verieql.js'

it('gives the same results with any number of workers', async () => {
  const text = Array.from({ length: 12 }, (_, n) =>
    line(`${n}`, `age * 7 > ${n} + id`, `age * 7 >= ${n + (n % 2)} + id`),
  )
  const folder = project({ 'pairs.jsonl': text.join('') })
  const run = async (jobs: string) => {
    const { stdout } = await start(folder, ['batch', 'pairs.jsonl', '--jobs', jobs]).ended
    return parse(stdout).map(({ seconds, ...rest }) => rest)
  }
  const alone = await run('1')
  expect(alone.filter(({ counterexample }) => counterexample)).toHaveLength(6)
  expect(await run('3')).toEqual(alone)
})
