import { expect, test } from 'vitest'
import { sameEquality, sameOrder, sameRepresentation, sameType } from '../../../src/core/algebra/type-compatibility.js'
import { DATE, DECIMAL, INTEGER, TEXT, type SqlType } from '../../../src/core/algebra/type.js'
import { traitsOf, unconstrained, withoutTraits, withTraits } from '../../../src/sql/values/traits.js'

const TESTS = { sameType, sameOrder, sameEquality, sameRepresentation }
const LOCALE: SqlType = { kind: 'text', collation: 'locale' }
const TIMESTAMP: SqlType = { kind: 'timestamp', withZone: false, precision: 6 }

test.each<[strictest: string, SqlType, SqlType]>([
  ['sameType', DECIMAL, { kind: 'decimal', scale: undefined }],
  ['sameType', { kind: 'decimal', precision: 5, scale: 2 }, { scale: 2, precision: 5, kind: 'decimal' }],
  ['sameType', TEXT, withTraits(TEXT, { stored: true })],
  ['sameType', { kind: 'array', element: TEXT }, { kind: 'array', element: withTraits(TEXT, { stored: true }) }],
  ['sameOrder', { kind: 'decimal', precision: 2 }, { kind: 'decimal', scale: 2 }],
  ['sameOrder', INTEGER, DECIMAL],
  ['sameOrder', TEXT, { kind: 'text', collation: 'binary', maxLength: 10 }],
  ['sameEquality', TEXT, LOCALE],
  ['sameEquality', { kind: 'array', element: TEXT }, { kind: 'array', element: LOCALE }],
  ['sameRepresentation', TEXT, { kind: 'text', collation: 'loose' }],
  ['sameRepresentation', { kind: 'json', binary: true }, { kind: 'array', element: TEXT }],
  ['sameRepresentation', { kind: 'other', name: 'inet' }, { kind: 'other', name: 'bytea' }],
  ['none', DATE, TIMESTAMP],
  ['none', { kind: 'enum', name: 'e', labels: ['a b'] }, { kind: 'enum', name: 'e', labels: ['a', 'b'] }],
])('%s is the strictest test that accepts %j and %j', (strictest, a, b) => {
  const names = Object.keys(TESTS)
  const expected = names.includes(strictest) ? names.slice(names.indexOf(strictest)) : []
  const accepting = (left: SqlType, right: SqlType) =>
    Object.entries(TESTS).flatMap(([name, accepts]) => (accepts(left, right) ? [name] : []))
  expect([accepting(a, b), accepting(b, a)]).toEqual([expected, expected])
})

test('traits survive a copy of the type, and go only when asked to', () => {
  const column = withTraits(TEXT, { stored: true })
  expect([{ ...column }, structuredClone(column)].map(traitsOf)).toEqual([{ stored: true }, { stored: true }])
  expect([withoutTraits(column), unconstrained(column)].map(traitsOf)).toEqual([{}, {}])
})
