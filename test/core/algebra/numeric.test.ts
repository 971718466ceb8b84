import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import * as numeric from '../../../src/core/algebra/numeric.js'
import { DATE } from '../../../src/core/algebra/type.js'
import { canonicalJson, formatValue, parseValue } from '../../../src/core/algebra/value-text.js'

const numbers = fc
  .tuple(fc.bigInt(-(10n ** 20n), 10n ** 20n), fc.constantFrom(1n, 2n, 3n, 1000n))
  .map(([top, bottom]) => numeric.fraction(top, bottom))
const seeded = { seed: 1 }

describe('exact numbers', () => {
  test('subtraction undoes addition, and division multiplication, beyond 2^53 too', () => {
    fc.assert(
      fc.property(numbers, numbers, (left, right) => {
        expect(numeric.subtract(numeric.add(left, right), right)).toEqual(left)
        if (right !== 0) expect(numeric.divide(numeric.multiply(left, right), right)).toEqual(left)
      }),
      seeded,
    )
  })

  test('a double survives the trip through its exact value', () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, min: -1e30, max: 1e30 }), (double) => {
        expect(numeric.toDouble(numeric.fromDouble(double))).toBe(double + 0)
      }),
      seeded,
    )
  })

  test.each([
    ['2.5', 'halfAwayFromZero', '3'],
    ['-2.5', 'halfAwayFromZero', '-3'],
    ['2.5', 'halfEven', '2'],
    ['3.5', 'halfEven', '4'],
    ['-2.7', 'towardZero', '-2'],
    ['-2.1', 'floor', '-3'],
  ] as const)('%s rounded %s is %s', (text, mode, expected) => {
    expect(numeric.format(numeric.round(numeric.parse(text) ?? 0, 0, mode))).toBe(expected)
  })
})

describe('values as text', () => {
  test.each([
    ['0001-01-01', DATE],
    ['2024-02-29', DATE],
    ['9999-12-31 23:59:59.000001', { kind: 'timestamp', withZone: false, precision: 6 }],
    ['1969-12-31 23:59:59.5', { kind: 'timestamp', withZone: true, precision: 6 }],
    ['ffffffff-0000-0000-0000-000000000001', { kind: 'uuid' }],
    ['-0.50', { kind: 'decimal', precision: 4, scale: 2 }],
  ] as const)('%s reads and prints unchanged', (text, type) => {
    expect(formatValue(parseValue(text, type) ?? 0, type)).toBe(text)
  })

  test('a day that does not exist is not a date', () => {
    expect(parseValue('2023-02-29', DATE)).toBeUndefined()
  })

  test('JSON has one form, unless a number would lose digits', () => {
    expect(canonicalJson('{ "b": 1.0, "a": [null] }')).toBe('{"a":[null],"b":1}')
    expect(canonicalJson('[9007199254740993]')).toBeUndefined()
  })
})
