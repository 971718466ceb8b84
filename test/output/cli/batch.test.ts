import { expect, it, vi } from 'vitest'
import { line, parse } from './batch-lines.js'
import { project, start, verdictsOf, verieql } from './verieql.js'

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
