import { expect, test } from 'vitest'
import type { HostValue, Input, Side, SqlPart } from '../../../src/core/pair/pair.js'
import { verifier } from './support.js'

const { passes, fails, undecided } = verifier('postgres', 'create table t (id int primary key, n int, key uuid)')

const input = (name: string, more: Partial<Input> = {}): Input => ({
  name,
  type: 'number',
  array: false,
  mayBeNull: false,
  mayBeUndefined: false,
  path: [0],
  ...more,
})
const named = (name: string): HostValue => ({ kind: 'input', name })
const value = (name: string): SqlPart => ({ kind: 'value', value: named(name) })
const side = (...sql: SqlPart[]): Side => ({
  paths: [{ when: { kind: 'constant', value: true }, outcome: { sql }, firstRowOnly: false }],
})
const optional = (when: HostValue, ...parts: SqlPart[]) =>
  side('select id from t where ', { kind: 'guarded', when, parts })
const isGiven = (name: string): HostValue => ({ kind: 'not', operand: { kind: 'isUndefined', operand: named(name) } })

test('an argument takes the type of the column that it meets', () =>
  passes(side('select id from t where n > ', value('x')), side('select id from t where n - 1 >= ', value('x')), {
    inputs: [input('x')],
  }))

test('0 is falsy, and a condition that is off leaves no trace in the SQL', async () => {
  const sides = [isGiven('x'), named('x')].map((when) => optional(when, 'n >= ', value('x'))) as [Side, Side]
  const { counterexample } = await fails(...sides, { inputs: [input('x', { mayBeUndefined: true, path: [0, 'x'] })] })
  expect(counterexample).toMatchObject({
    arguments: [{ x: 0 }],
    before: { sql: 'select id from t where n >= 0' },
    after: { sql: 'select id from t' },
  })
})

test("'' is falsy, and is not a uuid", async () => {
  const sides = [named('key'), isGiven('key')].map((when) => optional(when, 'key = ', value('key'))) as [Side, Side]
  const { counterexample } = await fails(...sides, { inputs: [input('key', { type: 'string', mayBeUndefined: true })] })
  expect(counterexample).toMatchObject({ arguments: [''], difference: 'error' })
})

test('an empty list is an error, and an empty array is not', async () => {
  const list = side('select id from t where id in (', { kind: 'list', name: 'ids' }, ')')
  const array = side('select id from t where id = any(', value('ids'), ')')
  const inputs = [input('ids', { array: true })]
  await passes(list, array, { inputs })
  expect((await fails(array, list, { inputs })).counterexample).toMatchObject({ arguments: [[]], difference: 'error' })
})

test('a union of literals has only those values', () =>
  passes(side('select id from t where ', value('x'), ' > 0'), side('select id from t'), {
    inputs: [input('x', { oneOf: [1, 2] })],
  }))

test('a value that only one side computes out of sight raises no alarm', async () => {
  const inputs = [input('x'), input('clamp(x)', { path: undefined, computedFrom: ['x'] })]
  const having = (name: string, operator = '=') => side(`select id from t where n ${operator} `, value(name))
  expect((await undecided(having('x'), having('clamp(x)'), { inputs })).reason).toContain('clamp(x)')
  await undecided(having('clamp(x)'), side('select id from t where n = 1'), { inputs })
  await fails(having('clamp(x)'), having('clamp(x)', '>='), { inputs })
})

test('a null that is only guessed to be possible raises no alarm', () =>
  undecided(
    side('select id from t where n = ', value('x')),
    side('select id from t where n is not distinct from ', value('x')),
    {
      inputs: [input('x', { type: 'unknown', mayBeNull: true, nullIsGuess: true })],
    },
  ))

test('a column is reported as changed only for arguments that exist', async () => {
  const above = (limit: number): HostValue => ({
    kind: 'binary',
    operator: '<',
    left: { kind: 'constant', value: limit },
    right: named('x'),
  })
  const selecting = (when: HostValue): Side => ({
    paths: [
      { when, outcome: { sql: ['select id, n from t'] }, firstRowOnly: false },
      { when: { kind: 'not', operand: when }, outcome: { sql: ['select id from t'] }, firstRowOnly: false },
    ],
  })
  const { changedColumns } = await passes(selecting(above(1)), selecting(above(5)), {
    inputs: [input('x')],
    matchColumns: 'name',
    columns: 'shared',
  })
  expect(changedColumns).toEqual({ added: [], removed: ['n'] })
})
