import { expect, test } from 'vitest'
import { fromDouble } from '../../../src/core/algebra/numeric.js'
import { BOOLEAN, DOUBLE, INTERVAL, TEXT } from '../../../src/core/algebra/type.js'
import {
  datumToJson,
  datumToValue,
  jsonDatum,
  numberDatum,
  sameDatum,
  valueToJson,
} from '../../../src/engine/replay/datum.js'

test('numbers compare by value, to the last digit', () => {
  expect(sameDatum(numberDatum('1.50'), numberDatum('15e-1'))).toBe(true)
  expect(sameDatum(numberDatum('1e-40'), numberDatum('2e-40'))).toBe(false)
  expect(sameDatum(numberDatum('1'), '1')).toBe(false)
  expect(['0.1', '9007199254740993', '100000000000000000000'].map(numberDatum).map(datumToJson)).toEqual([
    0.1,
    '9007199254740993',
    1e20,
  ])
})

test('JSON compares by its contents', () => {
  expect(sameDatum(jsonDatum('{"a": 1.0, "b": ["1"]}'), jsonDatum('{"b":["1"],"a":1}'))).toBe(true)
  expect(sameDatum(jsonDatum('[1, 2]'), jsonDatum('[2, 1]'))).toBe(false)
  expect(sameDatum(jsonDatum('[1]'), { elements: [1] })).toBe(true)
})

test('a datum becomes a value of the given type, if the type has it', () => {
  expect(datumToValue(1, BOOLEAN)).toBe(true)
  expect(datumToValue(numberDatum('0.1'), DOUBLE)).toEqual(fromDouble(0.1))
  expect(datumToValue('-1 days +02:00:00', INTERVAL)).toBe(-22 * 3600 * 1e6)
  expect(datumToValue(jsonDatum('null'), { kind: 'json', binary: true })).toBe('null')
  expect([datumToValue(2, BOOLEAN), datumToValue(1, TEXT), datumToValue('1 mon', INTERVAL)]).toEqual([
    undefined,
    undefined,
    undefined,
  ])
})

test('a value is shown as the engine would return it', () => {
  expect(valueToJson(1, { kind: 'date' })).toBe('1970-01-02')
  expect(valueToJson('{"a":[1]}', { kind: 'json', binary: false })).toEqual({ a: [1] })
})
