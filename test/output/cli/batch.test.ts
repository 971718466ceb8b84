import { expect, it, vi } from 'vitest'
import type { Result } from '../../../src/core/pair/result.js'
import { project, schema, start, verdictsOf, verieql } from './verieql.js'

function line(id: string, before: string, after: string, extra: object = {}) {
  const query = (condition: string) => `select id from users where ${condition}`
  return `${JSON.stringify({ id, dialect: 'sqlite', schema, before: query(before), after: query(after), ...extra })}\n`
}

const parse = (stdout: string) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((text) => JSON.parse(text) as Result)

it('answers every line in order, whatever is wrong with its neighbours', async () => {
  const text = [
    line('right', 'age > 1', 'age >= 2', { other: 'ignored' }),
    '{"id": "cut\n\n[]\n',
    line('dialect', 'true', 'true', { dialect: 'oracle' }),
    line('wrong', 'age > 1', 'age >= 1'),
    line('assumed', 'age > 1', 'age >= 1', { assume: { rows: { users: 'age > 9' } } }),
    line('generic', 'p(age) and q(id)', 'q(id) and p(age)', { functions: { p: 'boolean', q: 'boolean' } }),
  ].join('')
  const folder = project({ 'pairs.jsonl': Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le') })
  const { status, stdout } = await verieql(folder, ['batch', 'pairs.jsonl'])
  expect(Object.entries(verdictsOf(parse(stdout)))).toEqual([
    ['right', 'proved'],
    ['line 2', 'invalid'],
    ['line 4', 'invalid'],
    ['dialect', 'invalid'],
    ['wrong', 'refuted'],
    ['assumed', 'checked'],
    ['generic', 'proved'],
  ])
  expect(status).toBe(1)
})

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

it('streams from stdin, and ends quietly when its reader goes', async () => {
  const { child, output, ended } = start(project({}), ['batch', '-'])
  child.stdin.write(line('first', 'age > 1', 'age >= 2'))
  await vi.waitUntil(() => output.stdout.includes('"first"'), 60_000)
  child.stdout.destroy()
  child.stdin.write(line('second', 'age > 1', 'age >= 2'))
  expect(await ended).toMatchObject({ status: 141, stderr: '' })
})

it('ends quietly on Ctrl-C', async () => {
  const { child, output, ended } = start(project({}), ['batch', '-'])
  child.stdin.write(line('first', 'age > 1', 'age >= 2'))
  await vi.waitUntil(() => output.stdout.includes('"first"'), 60_000)
  child.kill('SIGINT')
  expect(await ended).toMatchObject({ status: 130, stderr: '' })
})
